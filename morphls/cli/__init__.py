"""The command line. Each command has a module, which is imported only when it is needed."""

from __future__ import annotations

import errno
import gc
import os
import sys
from importlib import import_module

import click

from morphls.cli.streams import complain, use_utf8
from morphls.errors import MorphlsError
from morphls.limits import LIMITS, EndlessError, LimitError

COMMANDS = {
    "init": "init:init_command",
    "check": "check:check_command",
    "project": "project:project_command",
    "test": "test:test_command",
    "analyze": "lookup:analyze_command",
    "generate": "lookup:generate_command",
    "text": "text:text_command",
    "words": "words:words_command",
    "why": "why:why_command",
    "expand": "expand:expand_command",
    "query": "query:query_command",
    "graph": "graph:graph_command",
    "format": "format:format_command",
    "compile": "compile:compile_command",
    "diff": "diff:diff_command",
    "propose": "propose:propose_command",
    "serve": "serve:serve_command",
}
"""Each command's module in this package and its name there, in the order of `--help`."""

_INTERRUPTED, _PIPE_CLOSED = 130, 141
"""The statuses that a shell gives to these two ends."""

_ALLOCATIONS = 50_000
"""Between two runs of the garbage collector. Most of what a command makes lives to its end."""


def _set_limits(context: click.Context, parameter: click.Parameter, settings: tuple[str, ...]) -> None:
    LIMITS.adjust(",".join(settings))


_SET_LIMIT = click.Option(
    ["--set-limit"],
    metavar="NAME=N",
    multiple=True,
    expose_value=False,
    callback=_set_limits,
    help="Change a limit, such as states=200000. MORPHLS_LIMITS does the same.",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        location = COMMANDS.get("analyze" if cmd_name == "analyse" else cmd_name)
        if location is None:
            return None
        module, _, name = location.partition(":")
        command: click.Command = getattr(import_module(f"{__name__}.{module}"), name)
        if _SET_LIMIT not in command.params:
            command.params.append(_SET_LIMIT)
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if self.get_command(ctx, args[0]) is None and not ctx.resilient_parsing:
            from difflib import get_close_matches

            for meant in get_close_matches(args[0], COMMANDS, 1):
                ctx.fail(f"No such command '{args[0]}'. Did you mean '{meant}'?")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        """Ends quietly where click would say `Aborted!`, and in a message where Python would give a traceback."""
        try:
            result = super().invoke(ctx)
            sys.stdout.flush()
        except KeyboardInterrupt:
            ctx.exit(_INTERRUPTED)
        except OSError as error:
            # Windows reports a closed pipe as an invalid argument.
            if isinstance(error, BrokenPipeError) or (error.errno == errno.EINVAL and not error.filename):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
                ctx.exit(_PIPE_CLOSED)
            complain(f"{error.filename}: {error.strerror}" if error.filename else str(error.strerror or error))
            ctx.exit(2)
        except MorphlsError as error:
            ctx.exit(_report(error))
        except RecursionError:
            ctx.exit(_report(LimitError("nesting")))
        except MemoryError:
            complain("there is not enough memory for this")
            ctx.exit(1)
        return result


def _report(error: MorphlsError) -> int:
    if diagnostics := getattr(error, "diagnostics", None):
        from morphls.cli.terminal import show_diagnostics

        show_diagnostics([each for each in diagnostics if each.severity == "error"], sys.stderr)
        return 1
    complain(str(error))
    if isinstance(error, LimitError):
        if not isinstance(error, EndlessError):
            complain(f"raise it with --set-limit {error.name.replace('_', '-')}=N", "hint")
        return 1
    return 2


def _show_version(context: click.Context, parameter: click.Parameter, is_wanted: bool) -> None:
    if is_wanted and not context.resilient_parsing:
        from importlib.metadata import version

        from morphls.fst.runtime.kernel import DESCRIPTION

        click.echo(f"morphls {version('morphls')}\ntransducers: {DESCRIPTION}")
        context.exit()


@click.group(
    "morphls",
    cls=_Commands,
    params=[_SET_LIMIT],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.option(
    "--version",
    is_flag=True,
    expose_value=False,
    is_eager=True,
    callback=_show_version,
    help="Show the version, and whether the C kernel runs.",
)
def commands() -> None:
    """Check, test and run grammars of word structure.

    \b
    Examples:
      morphls init my-language
      morphls check my-language
      morphls analyze my-language/grammar.morph foxes

    The exit status is 0 if all is well, 1 if the grammar has errors or a test failed, and 2 for wrong usage or an
    unreadable file.
    """


def main() -> None:
    gc.set_threshold(_ALLOCATIONS)
    use_utf8()
    try:
        LIMITS.adjust(os.environ.get("MORPHLS_LIMITS", ""))
        # Expanding `*` on Windows, as click would, garbles descriptions and readings.
        commands(prog_name="morphls", windows_expand_args=False)
    except MorphlsError as error:
        sys.exit(_report(error))
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    finally:
        gc.freeze()  # Spares the last collection, which takes long after a large grammar.
