"""Staff actions: methods marked with `@action`, called by name with arguments that arrive as text."""

import inspect
from collections.abc import Callable, Mapping
from decimal import Decimal
from enum import Enum
from typing import Annotated, Any, TypeAlias, TypeVar, get_type_hints

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError

from protocols.errors import BadInputError
from protocols.util.text import did_you_mean

Method = TypeVar("Method", bound=Callable[..., Any])
PositiveQuantity: TypeAlias = Annotated[int, Field(gt=0)] | Annotated[Decimal, Field(gt=0, max_digits=30)]

_MARK = "staff_help"
_LENIENT = ConfigDict(coerce_numbers_to_str=True)


def action(help_line: str) -> Callable[[Method], Method]:
    """Offer a method of an exchange or its market to the staff.

    Arguments are converted by the type hints. It may be async, returns a dict or None, and raises
    BadInputError to refuse. An override stays an action without being marked again.
    """

    def mark(method: Method) -> Method:
        setattr(method, _MARK, help_line)
        return method

    return mark


class Action:
    def __init__(self, method: Callable[..., Any], help_line: str) -> None:
        self.name, self.help, self._method = method.__name__, help_line, method
        self._parameters = inspect.signature(method).parameters
        self._hints = get_type_hints(method, include_extras=True)

    def describe(self, choices: Mapping[str, list[str]]) -> dict[str, Any]:
        """`choices` gives the values of parameters by their name, where the type does not."""
        parameters = []
        for name, parameter in self._parameters.items():
            hint = self._hints[name]
            coded = isinstance(hint, type) and issubclass(hint, Enum)
            values = [member.value for member in hint] if coded else choices.get(name, [])
            values = ["yes", "no"] if hint is bool else values
            required = parameter.default is parameter.empty
            parameters.append({"name": name, "required": required, "choices": values})
        return {"name": self.name, "help": self.help, "parameters": parameters}

    async def call(self, arguments: Mapping[str, Any]) -> dict[str, Any]:
        given = {name: value for name, value in arguments.items() if value not in (None, "")}
        for name in given.keys() - self._parameters.keys():
            raise BadInputError(f"{self.name} takes no {name}.{did_you_mean(name, self._parameters)}")
        for name, parameter in self._parameters.items():
            if name not in given and parameter.default is parameter.empty:
                raise BadInputError(f"{self.name} needs {name}.")
        result = self._method(**{name: self._convert(name, value) for name, value in given.items()})
        return (await result if inspect.isawaitable(result) else result) or {}

    def _convert(self, name: str, value: object) -> object:
        try:
            return TypeAdapter(self._hints[name], config=_LENIENT).validate_python(value)
        except ValidationError as error:
            raise BadInputError(
                f"{self.name}: {name} cannot be {value}. {error.errors()[0]['msg']}."
            ) from None


def find_actions(*holders: object) -> dict[str, Action]:
    return {
        name: Action(getattr(holder, name), getattr(member, _MARK))
        for holder in holders
        for kind in reversed(type(holder).__mro__)
        for name, member in vars(kind).items()
        if hasattr(member, _MARK)
    }
