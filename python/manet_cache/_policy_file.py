"""Stores a policy in files, from which each run's process loads a copy of its own."""

import importlib
import inspect
import io
import linecache
import marshal
import os
import pickle
import re
import secrets
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path
from types import CodeType
from typing import Any, TypeAlias, TypeGuard

from ._errors import BadInput
from ._fingerprint import Fingerprint, shared_generator
from ._policy import Policy

PolicyMaker: TypeAlias = "type[Policy] | partial[Policy]"
UNCOPYABLE = (pickle.PicklingError, AttributeError, TypeError, ValueError, RecursionError)


def is_policy(value: object) -> "TypeGuard[PolicyMaker]":
    kind = value.func if isinstance(value, partial) else value
    return isinstance(kind, type) and issubclass(kind, Policy)


def label(maker: "partial[Policy]") -> str:
    """Such as `Learner(rate=0.1)`."""

    def shown(value: Any) -> str:
        is_numpy = hasattr(value, "tolist")
        return getattr(value, "__name__", None) or repr(value.tolist() if is_numpy else value)

    named = (f"{name}={shown(value)}" for name, value in maker.keywords.items())
    arguments = [*map(shown, maker.args), *named]
    return maker.func.__name__ + (f"({', '.join(arguments)})" if arguments else "")


def check(policy: object) -> "partial[Policy]":
    if isinstance(policy, Policy):
        raise BadInput(
            f"each node makes its own {type(policy).__name__}, so pass the class without "
            "parentheses. To give it arguments, use functools.partial"
        )
    if not is_policy(policy):
        raise BadInput(
            f"a policy is a subclass of Policy, or functools.partial of one, and not {policy!r}"
        )
    maker = policy if isinstance(policy, partial) else partial(policy)
    name = maker.func.__name__
    if inspect.isabstract(maker.func):
        raise BadInput(f"{name} has no method choose_victim: give it one")
    for method in set(dir(maker.func)) - set(dir(Policy)):
        if method.startswith(("on_", "notify_")):
            hooks = ", ".join(hook for hook in dir(Policy) if hook.startswith("on_"))
            warnings.warn(f"a cache never calls {name}.{method}. It calls {hooks}", stacklevel=5)
    return maker


def pickled_by_value(maker: "partial[Policy]", modules: set[str]) -> bytes:
    """With the user's modules as they are now, since their files may have been edited."""
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: object) -> object:
            # cloudpickle would drop the name of the code's file, which a traceback needs.
            if isinstance(value, CodeType):
                return marshal.loads, (marshal.dumps(value),)
            if place := shared_generator(value):
                return getattr, (importlib.import_module(place[0]), place[1])
            return super().reducer_override(value)

    stream = io.BytesIO()
    names = modules - {"__main__"} - cloudpickle.list_registry_pickle_by_value()
    loaded = [sys.modules[name] for name in names if name in sys.modules]
    for module in loaded:
        cloudpickle.register_pickle_by_value(module)
    try:
        Pickler(stream).dump(maker)
        return stream.getvalue()
    except UNCOPYABLE as error:
        raise BadInput(f"{label(maker)} cannot be copied to a run's process: {error}") from error
    finally:
        for module in loaded:
            cloudpickle.unregister_pickle_by_value(module)


def store(policy: object, folder: Path) -> Path:
    """Returns the value for `python.policy`: a file whose text changes when the policy does."""
    maker = check(policy)
    content = Fingerprint(maker)
    try:
        digest = content.digest()
    except UNCOPYABLE:
        digest = None
    pickled = pickled_by_value(maker, content.modules)
    if digest is None:
        digest = secrets.token_hex(32)
        warnings.warn(
            f"cannot tell when {label(maker)} changes, so no run of it is reused", stacklevel=4
        )
    sources = {name: linecache.getlines(name) for name in content.files}
    search_path = [os.path.abspath(entry) for entry in sys.path]

    name = re.sub(r"\W", "", maker.func.__name__)
    file = folder.absolute() / "policies" / f"{name}-{digest[:12]}.txt"
    try:
        write(file.with_suffix(".pickle"), pickle.dumps((search_path, sources, pickled)))
        write(file, f"{name}\n{digest}\n".encode())
    except OSError as error:
        raise BadInput(f"cannot write in {folder}: {error.strerror}") from error
    return file


def write(file: Path, content: bytes) -> None:
    """In one step, since a running study may be reading it."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=file.parent) as drafts:
        draft = Path(drafts, file.name)
        draft.write_bytes(content)
        draft.replace(file)
