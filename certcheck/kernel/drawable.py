"""How an instance or a schedule shows in a notebook."""

from importlib import import_module


class Drawable:
    """A notebook shows it as a picture. That bears on no verdict, and is loaded only then."""

    def _repr_svg_(self) -> str:
        return str(import_module("certcheck.models.pictures").notebook_svg(self))
