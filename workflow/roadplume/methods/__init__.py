"""The methods. Each is a folder here and a rule file of the same name; docs/development.md adds one."""

from importlib import import_module

from roadplume.methods.method import Method

NAMES = ("fleet", "chase", "roadside", "tunnel", "table")

METHODS: dict[str, Method] = {name: import_module(f"{__name__}.{name}").METHOD for name in NAMES}
