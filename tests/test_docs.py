"""The manual says what the product does."""

import re
import shlex
import shutil

import click
import pytest
from support import EXAMPLES, ROOT, cli, serving, summary_of

import cadal_ld
from cadal_ld.cli.commands import main


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", text(name), re.DOTALL)


@pytest.fixture
def in_a_clone(monkeypatch, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def test_the_readmes_commands_work(in_a_clone):
    assert blocks("README.md", "sh") == blocks("README.zh.md", "sh")
    *others, serve = (shlex.split(line)[1:] for line in blocks("README.md", "sh")[2].splitlines())
    results = {command[0]: cli(*command) for command in others}
    assert {result.exit_code for result in results.values()} == {0}
    assert "吶喊" in results["query"].stdout
    with serving(*serve[1:]) as address:
        assert address.startswith("http://localhost:")


def test_the_python_example_works(in_a_clone):
    (example,) = blocks("docs/python.md", "python")
    exec(example, {})
    assert set(re.findall(r"^\| `(\w+)", text("docs/python.md"), re.MULTILINE)) == set(cadal_ld.__all__)


def test_the_manual_has_exactly_the_commands_flags_and_summary_keys():
    manual = text("docs/commands.md")
    options = [option for command in main.commands.values() for option in command.params]
    flags = {flag for option in options if isinstance(option, click.Option) for flag in option.opts}
    assert set(re.findall(r"`(--?[a-z][a-z-]*)", manual)) == flags
    assert set(re.findall(r"^## `(\w+)", manual, re.MULTILINE)) == set(main.commands)
    keys = " ".join(re.findall(r"^\| (`[^|]*)", manual.partition("## The summary")[2], re.MULTILINE))
    assert set(re.findall(r"\w+", keys)) == set(summary_of("validate", EXAMPLES))
