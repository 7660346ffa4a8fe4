"""Install a package of conda-forge on a machine that has no conda: `conda_install.py FOLDER PACKAGE`."""

import asyncio
import sys

from rattler import VirtualPackage, install, solve


async def main(folder: str, package: str) -> None:
    records = await solve(["conda-forge"], [package], virtual_packages=VirtualPackage.detect())
    await install(records, folder, show_progress=False)


asyncio.run(main(*sys.argv[1:]))
