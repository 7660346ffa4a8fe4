"""What to say and draw for each model. A model that registers no story gets the general one."""

from dataclasses import replace

from vrflows.report.stories.generic import general_story
from vrflows.report.study import Story, Study
from vrflows.store.national import has_districts, whole_country
from vrmodels.core.declaration import Model
from vrmodels.registry import registered_part


def story_of(study: Study) -> Story:
    if has_districts(study.results):
        country, how_joined = whole_country(study.results)
        story = story_of(replace(study, results=country))
        story.findings.insert(1, how_joined)
        return story

    def own_story(model: Model) -> Story:
        tell = registered_part(model.name, "story") or general_story
        return tell(study)

    return study.origin.told(own_story, lambda: general_story(study))
