"""Reading the text files that people save, and writing files without overwriting any."""

import codecs
import itertools
import os
import re
import time
from pathlib import Path
from typing import IO, Any

import yaml

from pendulum_common.errors import InputError, refusal_in_words

MAX_TEXT_BYTES = 256 * 1024
MAX_YAML_VALUES = 50_000
_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
          (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))  # fmt: skip
# By a piece of the YAML library's own text, which speaks of tokens and blocks.
_YAML_PROBLEMS = {
    "\\t": "there is a tab. Use spaces, not tabs.",
    "`": "there is a backtick. Remove the ``` lines.",
    "mapping values": "a colon is out of place. Line the key up with its neighbours, or quote the text.",
    "expected ':'": "a line just above has no colon. Write 'key: value', with a space after the colon.",
    "<block end>": "the indentation or a quote is off. Line the key up with its neighbours.",
    "expected ','": "a bracket or a brace is not closed. Close it.",
    "end of stream": "a quote is not closed. Close it.",
    "another document": "a second document starts. Remove the --- line.",
    "alias": "a name starts with *. Write /** for every node, or quote the text.",
    "alphabetic": "a name starts with * or &. Write /** for every node, or quote the text.",
    "tag": "a value starts with !. Quote it.",
}


class _TwiceError(yaml.MarkedYAMLError):
    pass


def read_text(path: str | Path) -> str:
    """A small text file, in UTF-8, UTF-16 or UTF-32 with a byte-order mark, or in a code page."""
    try:
        with Path(path).expanduser().open("rb") as file:
            raw = file.read(MAX_TEXT_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {refusal_in_words(error)}") from None
    except (ValueError, RuntimeError):
        raise InputError(f"Cannot read {str(path)!r:.200}: that is no valid path. Check it.") from None
    if len(raw) > MAX_TEXT_BYTES:
        raise InputError(f"{path} is larger than {MAX_TEXT_BYTES // 1024} KiB. Is it the right file?")
    marked = [encoding for mark, encoding in _MARKS if raw.startswith(mark)]
    # Keys and numbers are ASCII, so a wrong guess at a code page can only garble a comment or a name.
    for encoding in marked[:1] or ["utf-8-sig", "cp1252", "cp437"]:
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return re.sub(r"\r\n?", "\n", text).replace("\xa0", " ")
    raise InputError(f"{path} is not a text file. Save it as UTF-8.")


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise _TwiceError(None, None, f"'{key.value:.60}' is given twice", key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def _decimal(loader: _Loader, node: yaml.ScalarNode) -> int | str:
    """YAML 1.1 would read 0200 as octal and the tap 2:40 as 160."""
    return int(node.value) if re.fullmatch(r"[-+]?\d{1,30}", node.value) else str(node.value)


def _real(loader: _Loader, node: yaml.ScalarNode) -> float | str:
    return str(node.value) if ":" in node.value else loader.construct_yaml_float(node)


_Loader.add_constructor("tag:yaml.org,2002:int", _decimal)
_Loader.add_constructor("tag:yaml.org,2002:float", _real)


def _check_size(document: object, origin: str) -> None:
    """Aliases let a small file stand for a huge or endless one."""
    pending = [document]
    for _ in range(MAX_YAML_VALUES):
        if not pending:
            return
        value = pending.pop()
        if isinstance(value, dict | list):
            pending.extend(value.values() if isinstance(value, dict) else value)
    raise InputError(f"{origin} holds more than {MAX_YAML_VALUES} values. Remove repeated aliases.")


def parse_yaml(text: str, origin: str) -> dict[Any, Any]:
    """The mapping at the top of a YAML text. `origin` names the file in messages."""
    try:
        document = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        known = (words for sign, words in _YAML_PROBLEMS.items() if sign in str(error.problem))
        problem = next(known, "this is not valid YAML. Write 'key: value' lines, and quote any odd text.")
        if isinstance(error, _TwiceError):
            problem = f"{error.problem}. Keep one."
        raise InputError(f"{origin}{line}: {problem}") from None
    except (yaml.YAMLError, RecursionError, ValueError):
        raise InputError(f"{origin} is not valid YAML. Save it as plain text.") from None
    if not isinstance(document, dict):
        raise InputError(f"{origin} holds no 'key: value' lines. Is it the right file?")
    _check_size(document, origin)
    return document


def flatten(tree: dict[Any, Any], prefix: str = "") -> dict[str, Any]:
    """Nested mappings as one, with dotted keys."""
    flat: dict[str, Any] = {}
    for key, value in tree.items():
        name = f"{prefix}{key}"
        flat.update(flatten(value, f"{name}.") if isinstance(value, dict) else {name: value})
    return flat


def check_new(path: str | Path) -> Path:
    """Refuses, before any work is done, an output path that exists or cannot be made."""
    try:
        target = Path(path).expanduser()
        is_taken = target.exists() or target.is_symlink()
    except OSError as error:
        raise InputError(f"Cannot write {path!s:.200}: {refusal_in_words(error)}") from None
    except RuntimeError:
        raise InputError(
            f"Cannot write {path!s:.200}: there is no such user. Start it with ~/ or ./"
        ) from None
    if is_taken:
        raise InputError(
            f"{path} exists already, and is never overwritten. Choose another name or remove it."
        )
    folder = next(parent for parent in target.absolute().parents if parent.exists())
    if not folder.is_dir():
        raise InputError(f"Cannot write {path}: {folder} is not a folder. Choose another path.")
    if not os.access(folder, os.W_OK):
        raise InputError(f"Cannot write {path}: the folder {folder} is read-only. Choose another path.")
    return target


def open_new(path: str | Path, mode: str = "x") -> IO[Any]:
    """Creates a file and its folders. `mode` is "x" for UTF-8 text or "xb"."""
    target = check_new(path)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        return target.open(mode) if "b" in mode else target.open(mode, encoding="utf-8", newline="")
    except OSError as error:
        raise InputError(f"Cannot write {path}: {refusal_in_words(error)}") from None


def unused_path(path: str | Path) -> Path:
    """`path`, or the first of name-2, name-3, ... that is free. For names that the user did not choose."""
    first = candidate = Path(path)
    number = 1
    while candidate.exists():
        number += 1
        candidate = first.with_name(f"{first.stem}-{number}{first.suffix}")
    return candidate


def dated_path(stem: str) -> Path:
    """An unused path that is `stem` with the date and time."""
    return unused_path(f"{stem}-{time.strftime('%Y%m%d-%H%M%S')}")


def check_outputs(*paths: str) -> None:
    """Before anything is written, so that a refusal leaves nothing behind."""
    targets = [check_new(path).absolute() for path in paths if path]
    for target, other in itertools.permutations(targets, 2):
        if target.is_relative_to(other):
            raise InputError(f"{target} and {other} overlap. Give two different paths.")
