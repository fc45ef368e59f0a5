"""What a declared field's annotation allows, and which class declares it."""

from dataclasses import dataclass
from functools import cache, lru_cache
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from ..measures.units import Dimension, dimension_of, require_known_unit


class Declared(BaseModel):
    """Fails at import where a field's dimension and its name disagree. A plain float is taken at its name's word."""

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        for name in cls.model_fields:
            shape = shape_of(cls, name)
            if shape.number:
                require_known_unit(name)
            if shape.dimension not in (None, named := dimension_of(name)):
                declared = shape.dimension and shape.dimension.value
                raise TypeError(f"{cls.__name__}.{name} is declared as {declared}, but named as {named.value}.")
        for cell in getattr(cls, "derived", ()):
            require_known_unit(cell.name)


@dataclass(frozen=True)
class Shape:
    """What a field's annotation allows."""

    types: tuple[type, ...]
    words: tuple[object, ...]  # the values of a Literal
    many: bool
    number: bool
    model: Any  # the Readings or Results class of a row or group, else None
    dimension: Dimension | None = None  # where the annotation declares one


@cache
def shape_of(model: type[BaseModel], name: str) -> Shape:
    types: list[type] = []
    words: list[object] = []
    many = False
    info = model.model_fields[name]
    pending: list[Any] = [info.annotation]
    marks = list(info.metadata)  # pydantic moves those of an outermost `Annotated` here
    while pending:
        annotation = pending.pop()
        origin = get_origin(annotation)
        if origin is Literal:
            words += get_args(annotation)
        elif origin is Annotated:
            pending.append(get_args(annotation)[0])
            marks += get_args(annotation)[1:]
        elif origin in (list, Union, UnionType):
            many |= origin is list
            pending += get_args(annotation)
        elif isinstance(annotation, type) and annotation is not type(None):
            types.append(annotation)
    nested = next((each for each in types if issubclass(each, Declared)), None)
    dimension = next((each for each in marks if isinstance(each, Dimension)), None)
    return Shape(tuple(types), tuple(words), many, float in types or int in types, nested, dimension)


@lru_cache(maxsize=4096)
def owner_of(model: type[BaseModel], path: str) -> tuple[Any, str]:
    """Return the model that declares the last name in `path`, and that name."""
    *groups, name = (key for key in path.split(".") if not key.isdecimal())
    for group in groups:
        model = shape_of(model, group).model
    return model, name
