"""The command `certcheck`: every way to end becomes a message and an exit code."""

import sys
from contextlib import suppress
from importlib import import_module

import click

from certcheck.outcomes import FaultError, MalformedError, Problem, Rule, UndecidedError, Verdict

# Each is the function of that name in the module of that name.
COMMANDS = (
    "bounds",
    "chains",
    "check",
    "contest",
    "convert",
    "draw",
    "generate",
    "handout",
    "proofs",
    "reduction",
    "solve",
    "worst",
)


class _EndedError(Exception):
    """Carries an exception past click, which would exit with the code for "refuted"."""

    def __init__(self, cause: BaseException) -> None:
        self.cause = cause


class _Commands(click.Group):
    """Imports a command only when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            for name in self.list_commands(ctx):  # click looks among these for a near miss
                self.get_command(ctx, name)
        elif cmd_name not in self.commands:
            self.add_command(getattr(import_module(f"certcheck.cli.{cmd_name}"), cmd_name))
        return self.commands.get(cmd_name)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except (KeyboardInterrupt, BrokenPipeError) as error:  # while it prints the help
            raise _EndedError(error) from None

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except (KeyboardInterrupt, BrokenPipeError, EOFError) as error:
            raise _EndedError(error) from None


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "show_default": True}
)
@click.version_option(package_name="certcheck")
def command() -> None:
    """Check train schedules, find best ones, and test algorithms, reductions and proofs.

    \b
    Examples:
      certcheck generate mixed --stations 30 --seed 1 -o line.cert
      certcheck solve line.cert --evidence -o best.cert
      certcheck check best.cert --no-solver

    \b
    Exit codes: 0 verified, 1 refuted, 2 malformed, 3 undecided, 4 a fault of ours.
    """


def _dispatch(arguments: list[str] | None) -> int:
    try:
        return int(command.main(arguments, "certcheck", standalone_mode=False))
    except click.ClickException as error:
        error.show()
        return Verdict.MALFORMED.exit_code
    except _EndedError as ended:
        raise ended.cause from None
    except click.Abort:
        raise KeyboardInterrupt from None


def main(arguments: list[str] | None = None) -> int:
    """Run a command line, and return its exit code.

    By default it is this process's, in which click expands wildcards on Windows.
    """
    try:
        return _dispatch(arguments)
    except MalformedError as error:
        verdict, problem = Verdict.MALFORMED, error.problem
    except BrokenPipeError:  # the reader has left, and wants no message
        return Verdict.UNDECIDED.exit_code
    except OSError as error:
        verdict, problem = Verdict.MALFORMED, Problem(Rule.SYSTEM, str(error.strerror or error))
    except KeyboardInterrupt:
        verdict, problem = Verdict.UNDECIDED, Problem(Rule.UNDECIDED, "interrupted")
    except (UndecidedError, MemoryError) as error:
        verdict, problem = (
            Verdict.UNDECIDED,
            Problem(Rule.UNDECIDED, str(error) or "memory ran out"),
        )
    except FaultError as error:
        verdict, problem = Verdict.ERROR, Problem(Rule.ERROR, f"a fault in certcheck: {error}")
    except Exception as error:
        why = f"a fault in certcheck: {type(error).__name__}: {error}"
        verdict, problem = Verdict.ERROR, Problem(Rule.ERROR, why)
    with suppress(OSError, KeyboardInterrupt):
        from certcheck.cli.terminal import complain

        complain(verdict, problem, "--json" in (sys.argv if arguments is None else arguments))
    return verdict.exit_code
