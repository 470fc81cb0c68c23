"""What the cases need that a profile, while it is being edited, does not yet give."""

from checklists.cases.scope import answer_in, in_scope, some
from checklists.preflight.readiness import gaps
from checklists.profile.form import ProfileForm, as_text
from checklists.profile.keys import Place
from checklists.profile.model import Profile
from checklists.profile.toml_edit import value_at
from protocols.settings import GatewaySettings


class FormGaps:
    def __init__(self, form: ProfileForm) -> None:
        self._form = form
        self._gaps: tuple[object, dict[str, list[str]]] = (None, {})
        """The last answer, with what it was worked out from. Most keystrokes change neither."""

    def find(self) -> dict[Place, str]:
        """What the cases in scope need and is not filled in, by key. It works on an unfinished profile."""
        form = self._form
        data = form.data()
        sketch = Profile.model_validate({"checklist": form.checklist.id, "gateways": {}})
        for name, use in form.checklist.gateways.items():
            table = value_at(data, ("gateways", name)) or value_at(data, ("gateways", use.same_as))
            if table or not use.optional:
                addresses = value_at(table, ("addresses",))
                count = len(addresses) if isinstance(addresses, list) else 1 if addresses else 2
                sketch.gateways[name] = GatewaySettings(addresses=["localhost:1"] * max(count, 1))
        answers = {}
        for key in form.keys:
            value = value_at(data, key.place)
            if key.kind == "answer":
                answers[key.name] = value is None or answer_in(as_text(value)) is True or "no"
            elif key.place[0] == "values" and value is not None:
                sketch.values[key.name] = value
            elif key.place[0] == "instruments" and form.in_use(key.section):
                table = sketch.instruments.setdefault(key.place[1], {})
                table.update({} if value is None else {key.name: value})
        if self._gaps[0] != (sketch, answers):
            self._gaps = (sketch, answers), gaps(form.checklist, sketch, in_scope(form.checklist, answers))
        found = {}
        for name, cases in self._gaps[1].items():
            place = tuple(name.split("."))
            first = next(key.place for key in form.keys if key.place[: len(place)] == place)
            what = "A second address is needed" if place[-1] == "addresses" else "Needed"
            found[first] = f"{what} for {some(cases)}."
        return found
