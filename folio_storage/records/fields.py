"""Model fields that say more than Django's own, and the type that each model field takes."""

from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper

from folio_storage.records.schema import exact_json, types


class IdField(models.UUIDField):
    """The id of something that the database does not check, and what kind of thing that is."""

    def __init__(self, *args: Any, refers_to: str = "", any_version: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.refers_to, self.any_version = refers_to, any_version

    def deconstruct(self) -> Any:
        name, _, args, kwargs = super().deconstruct()
        return name, "django.db.models.UUIDField", args, kwargs

    def clone(self) -> Any:
        _, _, args, kwargs = self.deconstruct()
        return IdField(*args, refers_to=self.refers_to, any_version=self.any_version, **kwargs)


class CodeField(models.TextField):
    """Choices that are codes, so that people are shown their labels."""

    def deconstruct(self) -> Any:
        name, _, args, kwargs = super().deconstruct()
        return name, "django.db.models.TextField", args, kwargs


class NumberField(models.Field):
    """A decimal, with as many digits as it was given."""

    def db_type(self, connection: BaseDatabaseWrapper) -> str:
        return "numeric"


class NestedField(models.JSONField):
    """An object or a list of objects, stored as it is sent. The shape is checked in Python, not by migrations."""

    def __init__(self, *args: Any, shape: types.Type = types.ANYTHING, **kwargs: Any) -> None:
        kwargs["decoder"] = exact_json.Decoder
        super().__init__(*args, **kwargs)
        self.shape = shape

    def deconstruct(self) -> Any:
        name, path, args, kwargs = super().deconstruct()
        del kwargs["decoder"]
        return name, path, args, kwargs

    def get_db_prep_value(self, value: Any, connection: BaseDatabaseWrapper, prepared: bool = False) -> Any:  # noqa: FBT001
        return value if hasattr(value, "as_sql") else exact_json.dumps(value)


def type_of(field: models.Field) -> types.Type:
    default = field.default if field.has_default() and not callable(field.default) else None
    default = default.value if isinstance(default, models.Choices) else default
    common: dict[str, Any] = {"default": default, "label": str(field.verbose_name or "")}
    match field:
        case NestedField():
            return field.shape
        case ArrayField():
            return types.List(type_of(field.base_field), **common)
        case IdField():
            return types.Uuid(field.refers_to, field.any_version, **common)
        case models.ForeignKey():
            return types.Uuid(field.related_model._meta.label, **common)
        case models.UUIDField():
            return types.Uuid(**common)
        case models.BooleanField():
            return types.Boolean(**common)
        case models.DateTimeField():
            return types.Timestamp(**common)
        case models.IntegerField():
            minimums = [check.limit_value for check in field._validators if isinstance(check, MinValueValidator)]  # type: ignore[attr-defined]
            return types.Integer(max(minimums, default=None), **common)
        case NumberField():
            return types.Number(**common)
        case CodeField():
            labels = {code: str(label) for code, label in field.flatchoices}
            return types.Choice(labels, labels, **common)
        case models.TextField() if field.choices:
            return types.Choice([value for value, _ in field.choices], **common)
        case models.TextField():
            for check in field.validators:
                if isinstance(check, RegexValidator):
                    return types.Text(check.regex.pattern, str(check.message), **common)  # type: ignore[union-attr]
            return types.Text(**common)
    raise TypeError(f"{field} has no form in a record")
