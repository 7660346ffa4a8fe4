"""Write what a store shows as one page that opens offline."""

import argparse
import sys
from pathlib import Path

from vrmodels.core.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("store", metavar="STORE", help="a folder, or an object store or web address")
    parser.add_argument("--out", metavar="FILE.html", type=Path, required=True, help="the page to write")
    parser.add_argument(
        "--figures", metavar="FOLDER", type=Path, help="also save each figure as SVG and PDF, with a CSV"
    )


def execute(arguments: argparse.Namespace) -> int:
    if arguments.out.suffix.lower() not in (".html", ".htm"):
        raise InputError("a report is a web page: give --out a name that ends in .html", source=str(arguments.out))

    from vrcatalogs.files import user_path
    from vrflows.store.store import open_store
    from vrflows.studies.search.ledger import holds_search
    from vrflows.studies.search.stored import stored_answer

    if holds_search(arguments.store):
        answer = stored_answer(arguments.store)
        from vrflows.studies.search.page import search_page

        page = search_page(answer)
    else:
        open_store(arguments.store)  # refuse a bad store before the slow imports
        from vrflows.report.compose import report_page

        page = report_page(arguments.store)
    from vrflows.report.page import write_page

    write_page(page, user_path(arguments.out))
    for warning in page.warnings:
        print(warning, file=sys.stderr)
    print(f"Report: {arguments.out}")
    if arguments.figures:
        from vrflows.report.figure_files import write_figures

        print(f"Figures: {len(write_figures(page, user_path(arguments.figures)))} files in {arguments.figures}")
    return 0
