"""Stores a policy in files, from which each run's process loads a copy of its own."""

import hashlib
import inspect
import io
import linecache
import marshal
import os
import pickle
import re
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path
from types import CodeType
from typing import TypeAlias, TypeGuard

from ._errors import BadInput
from ._fingerprint import Fingerprint
from ._policy import Policy

PolicyMaker: TypeAlias = "type[Policy] | partial[Policy]"


def is_policy(value: object) -> "TypeGuard[PolicyMaker]":
    kind = value.func if isinstance(value, partial) else value
    return isinstance(kind, type) and issubclass(kind, Policy)


def label(policy: PolicyMaker) -> str:
    """Such as `Learner(rate=0.1)`."""
    maker = partial(policy)
    arguments = [*map(repr, maker.args), *(f"{k}={v!r}" for k, v in maker.keywords.items())]
    return maker.func.__name__ + (f"({', '.join(arguments)})" if arguments else "")


def check(policy: object) -> "partial[Policy]":
    if not is_policy(policy):
        raise BadInput(
            f"a policy is a subclass of Policy, or functools.partial of one, and not {policy!r}"
        )
    maker = partial(policy)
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
            return super().reducer_override(value)

    stream = io.BytesIO()
    names = modules - {"__main__"} - cloudpickle.list_registry_pickle_by_value()
    loaded = [sys.modules[name] for name in names if name in sys.modules]
    for module in loaded:
        cloudpickle.register_pickle_by_value(module)
    try:
        Pickler(stream).dump(maker)
        return stream.getvalue()
    except (pickle.PicklingError, TypeError) as error:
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
    except (pickle.PicklingError, AttributeError, TypeError, ValueError, RecursionError):
        digest = None
    pickled = pickled_by_value(maker, content.modules)
    # Such a policy's runs are still told from others, but a later session repeats them.
    digest = digest or hashlib.sha256(pickled).hexdigest()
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
