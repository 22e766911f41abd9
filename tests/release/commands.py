"""The flags and arguments of each command, and what some whole command lines print."""

import json
import shlex
from functools import cache
from pathlib import Path

import click
import tomli_w
from click.testing import CliRunner

from fretting.command_line import main
from tests.release import cases
from tests.release.jobs import BY_TIME, among_inputs, portable, tables_of

CASE_FILES = {
    "rig.toml": cases.rig(cases.ALLOY, cases.PROBES, cases.EDGES),
    "block.toml": cases.block(cases.SWT, cases.EDGES),
    "sliding.toml": cases.block({"model.interface[1].friction": 0.1}),
}

ALLOY = "--material alloy.toml"
ELASTIC = "--youngs-modulus '100 GPa' --poissons-ratio 0.26"

# Each of these exits 0, and prints a JSON document when it is given --json.
SUCCESSES = [
    "run rig.toml --criterion mwcm,swt --criterion fatigue-limit",
    "converge block.toml --tolerance 20% --finest 3 --run-geo",
    "sweep rig.toml --grid contact.friction=0.7,0.8 --jobs 1",
    "validate theory",
    f"calibrate coupons.csv --notch-stress notch-stress.csv {ELASTIC} --tensile-strength 350",
    "calibrate coupons.csv --method maximum-likelihood --survival 99% --confidence 0.9 "
    "--reference-cycles 2e6 --threshold 8",
    f"assess path.csv {ALLOY} --criterion swt,fatigue-limit --averaging line --distance 0.3 "
    "--mean-stress goodman --survival 90% --confidence 90%",
    f"assess point-block.csv {ALLOY} --loading variable --from-time 12 --to-time 35 "
    "--critical-damage 0.5 --gate 5%",
    f"assess path.csv {ALLOY} --stress-unit N/mm2 --length-unit cm",
    "fit rig.toml lives.csv --vary contact.friction=0.6:0.9 --jobs 1",
    "converge block.toml --adaptive --tolerance 20%",
    "example nowell --out saved",
    "example",
]

# Bad input exits 2, and a failed solve exits 1.
FAILURES = [
    "run sliding.toml",
    "converge sliding.toml",
    "run",
    "run missing.toml",
    "run rig.toml --criterion unknown",
    "run rig.toml --no-such-flag",
    "converge rig.toml --finest 1",
    "sweep rig.toml --grid contact.unknown=1,2",
    "validate unknown",
    "calibrate forces.csv",
    "assess point.csv",
    f"assess forces.csv {ALLOY}",
    "example unknown",
    "unknown",
]


def invoke(line):
    """Run a command line among the input files."""
    with among_inputs():
        for name, case in CASE_FILES.items():
            Path(name).write_text(tomli_w.dumps(tables_of(*case)), encoding="utf-8")
        return CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)


@cache
def printed_document(line):
    if BY_TIME and line.startswith("assess"):
        line += " --weighting time"
    finished = invoke(f"{line} --json")
    if finished.exit_code:
        raise AssertionError(f"fretting {line} exits {finished.exit_code}: {finished.stderr}")
    return portable(json.loads(finished.stdout))


def describe_commands():
    """The parameters of each command, and under "" those of `fretting` itself."""
    context = main.make_context("fretting", [], resilient_parsing=True)
    described = {"": _describe(main, context)}
    for name in main.list_commands(context):
        command = main.get_command(context, name)
        described[name] = _describe(command, click.Context(command, parent=context))
    return described


def _describe(command, context):
    """The names of the arguments are left out, because a user never types them."""
    description = {"arguments": [], "flags": {}}
    for parameter in command.get_params(context):
        facts = parameter.to_info_dict()
        usage = {key: facts[key] for key in ("required", "nargs", "multiple", "default")}
        if isinstance(parameter, click.Argument):
            description["arguments"].append(usage)
            continue
        for flag in sorted(parameter.opts):
            description["flags"][flag] = usage | {"is_flag": facts["is_flag"]}
    return description
