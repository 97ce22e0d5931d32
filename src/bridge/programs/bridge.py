"""Python's end of Quadrant's bridge. docs/bridges.md gives the protocol."""

from __future__ import annotations

import array
import ast
import builtins
import cmath
import copy
import importlib
import inspect
import io
import math
import os
import platform
import signal
import struct
import sys
import types
from typing import Any

NOTHING = object()


class Kept:
    """A result that stays here, whatever it is."""

    def __init__(self, value: Any) -> None:
        self.value = value


def numpy() -> Any:
    try:
        return importlib.import_module("numpy")
    except ImportError:
        return None


def nested(items: list[Any], shape: list[int]) -> Any:
    if len(shape) <= 1:
        return items if shape else items[0]
    step = math.prod(shape[1:])
    return [nested(items[row * step : (row + 1) * step], shape[1:]) for row in range(shape[0])]


def heading(tag: bytes, shape: tuple[int, ...]) -> bytes:
    return tag + struct.pack(f"<{len(shape) + 1}i", len(shape), *shape)


def counted(text: str) -> bytes:
    data = text.encode(errors="replace")
    return struct.pack("<i", len(data)) + data


def resolve(path: str) -> Any:
    """A global, a built-in or a module, and any attributes after it."""
    first, *rest = path.split(".")
    found = vars(sys.modules["__main__"]).get(first, getattr(builtins, first, NOTHING))
    if found is NOTHING:
        found = importlib.import_module(first)
    for name in rest:
        is_submodule = inspect.ismodule(found) and hasattr(found, "__path__") and not hasattr(found, name)
        found = importlib.import_module(f"{found.__name__}.{name}") if is_submodule else getattr(found, name)
    return found


def call(function: Any, arguments: list[Any]) -> Any:
    def is_named(it: Any) -> bool:
        is_pair = isinstance(it, list) and len(it) == 2 and isinstance(it[0], str)
        return is_pair and it[0].endswith("=") and it[0][:-1].isidentifier()

    named = {it[0][:-1]: it[1] for it in arguments if is_named(it)}
    return function(*(it for it in arguments if not is_named(it)), **named)


def read_or_call(found: Any) -> Any:
    return found() if inspect.isroutine(found) else found


def signature(function: Any) -> inspect.Signature | None:
    try:
        return inspect.signature(function)
    except (TypeError, ValueError):
        return None


def sort(target: Any, name: str) -> int:
    # A property is not run just to learn what it is.
    if inspect.isdatadescriptor(inspect.getattr_static(target, name, None)):
        return 1
    found = getattr(target, name, NOTHING)
    if found is NOTHING or not callable(found):
        return int(found is not NOTHING)
    known = signature(found) if inspect.isroutine(found) else None
    return 1 if known is not None and not known.parameters else 2


def members(target: Any, code: int, is_described: int) -> list[str]:
    if code == 10:
        kind = target if inspect.isclass(target) else type(target)
        return [kind.__name__ + (str(signature(kind) or "(…)") if is_described else "")]
    found = ((name, inspect.getattr_static(target, name, None)) for name in dir(target) if name[0] != "_")
    kinds = ((name, 3 if callable(it) or isinstance(it, (classmethod, staticmethod)) else 2) for name, it in found)
    names = [name for name, kind in kinds if kind == code]
    if code == 3 and is_described:
        return [name + str(signature(getattr(target, name, None)) or "(…)") for name in names]
    return names


def evaluate(text: str) -> Any:
    """Runs statements, and gives the value of the last if it has one."""
    tree, names = ast.parse(text.replace("\r\n", "\n").replace("\r", "\n"), "<apl>"), vars(sys.modules["__main__"])
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, "<apl>", "exec"), names)
    return eval(compile(ast.Expression(last.value), "<apl>", "eval"), names) if isinstance(last, ast.Expr) else None


def set_up(keyword: str, arguments: list[Any]) -> Any:
    if keyword == "addpath":
        return sys.path.extend(arguments)
    if keyword == "import":
        return evaluate("\n".join(f"import {name}" for name in arguments))
    if keyword not in ("version", "path"):
        raise ValueError(f"the keywords are addpath, import, path, stop and version, and not {keyword}")
    return sys.path if keyword == "path" else platform.python_version()


def unboxed(target: Any) -> Any:
    if hasattr(target, "to_numpy"):
        return target.to_numpy()
    if isinstance(target, dict):
        return list(target.items())
    return list(target) if isinstance(target, (set, frozenset, range, bytes, type({}.keys()), type({}.values()))) else target


class Server:
    def __init__(self) -> None:
        self.requests = io.BufferedReader(io.FileIO(3, "r"))
        self.replies = io.BufferedWriter(io.FileIO(4, "w"))
        self.objects: dict[int, Any] = {}
        self.handles: dict[int, int] = {}
        self.last_handle = 0
        self.exception: BaseException | None = None

    def count(self) -> int:
        return int(struct.unpack("<i", self.requests.read(4))[0])

    def read(self) -> Any:
        tag = self.requests.read(1)
        if tag in b"NSO":
            return None if tag == b"N" else self.requests.read(self.count()).decode() if tag == b"S" else self.objects[self.count()]
        shape = [self.count() for _ in range(self.count())]
        length = math.prod(shape)
        if tag == b"L":
            return nested([self.read() for _ in range(length)], shape)
        library = numpy() if shape and shape != [1, 1] else None
        if library:
            block = library.empty(length, {b"I": "<i8", b"F": "<f8", b"C": "<c16"}[tag])
            self.requests.readinto(block.view("u1"))
            return block.reshape(shape)
        parts = array.array("q" if tag == b"I" else "d", self.requests.read(length * (16 if tag == b"C" else 8)))
        numbers: list[Any] = [complex(*it) for it in zip(parts[::2], parts[1::2])] if tag == b"C" else parts.tolist()
        return bool(numbers[0]) if shape == [1, 1] and numbers[0] in (0, 1) else nested(numbers, shape)

    def box(self, value: Any) -> bytes:
        if id(value) not in self.handles:
            self.last_handle += 1
            self.handles[id(value)], self.objects[self.last_handle] = self.last_handle, value
        is_class = inspect.isclass(value) or inspect.ismodule(value)
        kind = value if is_class else type(value)
        module = getattr(kind, "__module__", "builtins")
        name = kind.__name__ if module in ("builtins", "__main__") else f"{module}.{kind.__name__}"
        return b"O" + struct.pack("<i?", self.handles[id(value)], is_class) + counted(name)

    def write_array(self, value: Any, pieces: list[Any]) -> None:
        library, kind = sys.modules["numpy"], value.dtype.kind
        if kind in "OU":
            pieces.append(heading(b"L", value.shape))
            for item in value.flat:
                self.write(item, pieces)
        elif kind in "bi" or kind == "u" and not (value >> 63).any() or kind in "fc" and library.isfinite(value).all():
            tag, layout = {"f": (b"F", "<f8"), "c": (b"C", "<c16")}.get(kind, (b"I", "<i8"))
            pieces += [heading(tag, value.shape), library.ascontiguousarray(value, layout).reshape(-1).view("u1")]
        else:
            pieces.append(self.box(value))

    def write(self, value: Any, pieces: list[Any]) -> None:
        library = sys.modules.get("numpy")
        if library and isinstance(value, (library.number, library.bool_)) and value.dtype.kind != "m":
            value = value.item()
        if value is None or isinstance(value, Kept) and value.value is None:
            pieces.append(b"N")
        elif isinstance(value, str):
            pieces.append(b"S" + counted(value))
        elif isinstance(value, int) and -(2**63) <= value < 2**63:
            pieces.append(heading(b"I", ()) + struct.pack("<q", value))
        elif isinstance(value, (int, float)) and abs(value) <= sys.float_info.max:
            pieces.append(heading(b"F", ()) + struct.pack("<d", value))
        elif isinstance(value, complex) and cmath.isfinite(value):
            pieces.append(heading(b"C", ()) + struct.pack("<2d", value.real, value.imag))
        elif isinstance(value, (list, tuple)):
            pieces.append(heading(b"L", (len(value),)))
            for item in value:
                self.write(item, pieces)
        elif library and type(value) is library.ndarray:
            self.write_array(value, pieces)
        else:
            pieces.append(self.box(value.value if isinstance(value, Kept) else value))

    def answer(self, verb: str, target: Any, name: str, arguments: list[Any]) -> Any:
        def kind() -> Any:
            return target if inspect.isclass(target) else type(target)

        actions = {
            "hello": lambda: None,
            "new": lambda: Kept(call(target if target is not None else resolve(name), arguments)),
            "class": lambda: Kept(resolve(name)),
            "call": lambda: call(resolve(name), arguments) if arguments else read_or_call(resolve(name)),
            "eval": lambda: evaluate(name),
            "setup": lambda: set_up(name, arguments),
            "exception": lambda: Kept(self.exception),
            "sort": lambda: sort(target, name),
            "get": lambda: read_or_call(getattr(target, name)),
            "invoke": lambda: call(getattr(target, name), arguments),
            "set": lambda: setattr(target, name, arguments[0]),
            "members": lambda: members(target, *arguments),
            "text": lambda: str(target).replace("\n", "\r"),
            "value": lambda: unboxed(target),
            "clone": lambda: Kept(copy.copy(target)),
            "classof": lambda: Kept(kind()),
            "base": lambda: Kept(kind().__base__),
        }
        return actions[verb]()

    def serve_one(self) -> None:
        verb, target, name, arguments, keeps_reference, released = self.read()
        for handle in released:
            del self.handles[id(self.objects.pop(handle))]
        try:
            try:
                signal.signal(signal.SIGINT, signal.default_int_handler)
                result = self.answer(verb, target, name, arguments)
            finally:
                signal.signal(signal.SIGINT, signal.SIG_IGN)
            pieces: list[Any] = [bytes([result is None])]
            self.write(Kept(result) if keeps_reference else result, pieces)
        except (Exception, KeyboardInterrupt) as error:
            self.exception = error
            pieces = [b"\2S" + counted(f"{type(error).__name__}: {error}")]
        sys.stdout.flush()
        sys.stderr.flush()
        self.replies.writelines([struct.pack("<q", sum(map(len, pieces))), *pieces])
        self.replies.flush()


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for descriptor in (3, 4):
        os.set_inheritable(descriptor, False)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", line_buffering=True)
    # The user's code gets globals of its own, and finds modules in the current folder.
    sys.modules["quadrant_bridge"], sys.modules["__main__"] = sys.modules["__main__"], types.ModuleType("__main__")
    sys.path[0] = ""
    server = Server()
    while server.requests.read(8):
        server.serve_one()


main()
