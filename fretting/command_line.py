"""The `fretting` command. Each subcommand is a thin call to the function of the same name."""

import io
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

import fretting
from fretting.files.encoding import json_text
from fretting.terminal import Progress, exit_codes, print_result

_out_option = click.option(
    "--out", metavar="DIR", help="Write a page, tables and plots in this folder."
)
_criterion_option = click.option(
    "--criterion",
    multiple=True,
    callback=lambda _context, _parameter, names: list(names) or None,
    metavar="NAMES",
    help="One criterion, or several with commas between them: mwcm, total-life, fatigue-limit, "
    "findley, mcdiarmid, brown-miller, fatemi-socie, swt, liu-1, liu-2, crossland and others. "
    "The name 'all' gives every one that the material allows.",
)
_json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON document instead of text."
)
_geo_option = click.option(
    "--run-geo",
    is_flag=True,
    help="Mesh a model's .geo file. It is a script that can run any command, so trust it first.",
)
_jobs_option = click.option(
    "--jobs", type=int, metavar="N", help="Worker processes. By default, one for each core."
)
_scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Use the workers of this Dask scheduler instead."
)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="fretting")
def main() -> None:
    """From the loads of a fretting test to its fatigue life. Try: fretting run sheffield-ca"""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a title may hold what a console cannot show


@main.command()
@click.argument("case")
@_criterion_option
@_geo_option
@_out_option
@_json_option
def run(
    case: str, criterion: list[str] | None, run_geo: bool, out: str | None, as_json: bool
) -> None:
    """Solve CASE and estimate its life.

    CASE is a TOML file or the name of a bundled example.
    """
    with exit_codes(), Progress() as progress:
        loaded = fretting.load_case(case, run_geo=run_geo)
        result = fretting.run(loaded, criterion=criterion, out=out, progress=progress.show)
    print_result(result, as_json, out, "report.html")


def _share(_context: click.Context, _parameter: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise click.BadParameter("Give a share such as 0.01, or a percentage such as 1%.") from None


@main.command()
@click.argument("case")
@click.option(
    "--tolerance",
    default="1%",
    show_default=True,
    callback=_share,
    metavar="SHARE",
    help="The error in life that the recommended mesh must meet, as 0.01 or 1%.",
)
@click.option(
    "--finest",
    type=int,
    help="The finest mesh: a rig's elements per half-width (usually twice the case's), or the "
    "parts that each side of a model's elements is cut into (usually 4).",
)
@click.option("--compare-elements", is_flag=True, help="Study both linear and quadratic elements.")
@click.option(
    "--adaptive",
    is_flag=True,
    help="Mesh again, finely where the life is decided, until the tolerance is met.",
)
@_geo_option
@_out_option
@_json_option
def converge(
    case: str,
    tolerance: float,
    finest: int | None,
    compare_elements: bool,
    adaptive: bool,
    run_geo: bool,
    out: str | None,
    as_json: bool,
) -> None:
    """Refine the mesh and load steps of CASE, and estimate the error."""
    with exit_codes(), Progress() as progress:
        study = fretting.converge(
            fretting.load_case(case, run_geo=run_geo),
            tolerance=tolerance,
            finest=finest,
            compare_elements=compare_elements,
            adaptive=adaptive,
            out=out,
            progress=progress.show,
        )
    print_result(study, as_json, out, "convergence.html")


def _grid(
    _context: click.Context, _parameter: click.Parameter, texts: tuple[str, ...]
) -> dict[str, str]:
    grid: dict[str, str] = {}
    for text in texts:
        key, sign, values = text.partition("=")
        if not sign or key in grid:
            raise click.BadParameter("Give each key once, as in contact.friction=0.3,0.5,0.7")
        grid[key] = values
    return grid


@main.command()
@click.argument("case")
@click.argument("table", required=False)
@click.option(
    "--grid",
    multiple=True,
    callback=_grid,
    metavar="KEY=VALUES",
    help="In place of TABLE: A,B,C or START:STOP:COUNT. Repeat it for every combination.",
)
@_criterion_option
@_jobs_option
@_scheduler_option
@_geo_option
@click.option(
    "--out",
    metavar="DIR",
    help="Write a page, tables and plots in this folder. Rows that it holds are not solved again.",
)
@_json_option
def sweep(case: str, table: str | None, as_json: bool, **options: Any) -> None:
    """Solve CASE once for each row of TABLE.

    Its columns are dotted case keys such as contact.friction, and optionally id, cycles_measured
    and runout. An empty cell keeps the case's value.
    """
    from fretting.results.sweep.result import json_pieces

    with exit_codes(), Progress() as progress:
        swept = fretting.sweep(case, table, progress=progress.show, **options)
    print_result(swept, as_json, options["out"], "sweep.html", json_pieces(swept))


@main.command()
@click.argument("case")
@click.argument("table", required=False)
@click.option(
    "--vary",
    multiple=True,
    metavar="KEY[=LOW:HIGH]",
    help="A numeric key of the case or of a material to fit. Repeat it for several.",
)
@click.option(
    "--match", metavar="KEY", help="Match this number of a run's JSON in place of the life."
)
@click.option(
    "--loop",
    metavar="FILE",
    help="Fit the friction and the holder's stiffness to a log of displacement and force.",
)
@click.option("--follow", type=int, metavar="N", help="Fit N stretches of that log in turn.")
@_jobs_option
@_scheduler_option
@_geo_option
@click.option("--out", metavar="DIR", help="Write a page and the fitted case in this folder.")
@_json_option
def fit(case: str, table: str | None, as_json: bool, **options: Any) -> None:
    """Fit keys of CASE to the tests in TABLE, or to a measured loop.

    TABLE is that of a sweep, with cycles_measured. Each test is scored by a fit to the others.
    """
    with exit_codes(), Progress() as progress:
        fitted = fretting.fit(case, table, progress=progress.show, **options)
    print_result(fitted, as_json, options["out"], "fit.html")


@main.command()
@click.argument("table", nargs=-1, required=True)
@click.option("--material", help="Use the rows of this material only.")
@click.option(
    "--method",
    metavar="least-squares|maximum-likelihood",
    default="least-squares",
    help="Least squares, the default, omits run-outs. Maximum likelihood uses them.",
)
@click.option(
    "--survival",
    default="90%",
    callback=_share,
    metavar="SHARE",
    help="The survival probability of the scatter bands. 90% by default.",
)
@click.option(
    "--confidence",
    default="95%",
    callback=_share,
    metavar="SHARE",
    help="The confidence of the scatter bands. 95% by default.",
)
@click.option(
    "--reference-cycles", default=1e6, help="Quote the strengths at this life. 1e6 by default."
)
@click.option(
    "--notch",
    nargs=4,
    metavar="GROSS NET RADIUS ANGLE",
    help="The widths, root radius and angle of the notched specimen, whose stress gives the "
    "critical distance.",
)
@click.option(
    "--notch-stress",
    metavar="FILE",
    help="In place of --notch, a table of its stress, with the columns depth and concentration.",
)
@click.option(
    "--threshold",
    metavar="K",
    help="The threshold of crack growth, as the whole range at load ratio -1, in MPa sqrt(m). It"
    " can give the critical distance too.",
)
@click.option(
    "--toughness",
    metavar="K",
    help="The fracture toughness in MPa sqrt(m), to fit Forman's law of growth.",
)
@click.option("--basquin", is_flag=True, help="Also take Basquin's line from the S-N tests.")
@click.option("--base", metavar="NAME|FILE", help="A material that supplies what is not fitted.")
@click.option("--youngs-modulus", metavar="MPA", help="The material's Young's modulus.")
@click.option("--poissons-ratio", type=float, help="The material's Poisson's ratio.")
@click.option("--tensile-strength", metavar="MPA", help="The material's tensile strength.")
@click.option("--out", metavar="DIR", help="Write a material file and a page in this folder.")
@_json_option
def calibrate(table: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Fit a material to the coupon tests in each TABLE.

    \b
    The columns say which kind of table it is:
      S-N tests     loading, geometry, load_ratio, amplitude, cycles, runout
      strain-life   strain_amplitude, stress_amplitude, cycles or reversals
      crack growth  dK and da/dN, each with its unit, and load_ratio
    """
    with exit_codes(), Progress() as progress:
        calibration = fretting.calibrate(table, progress=progress.show, **options)
    print_result(calibration, as_json, options["out"], "calibration.html")


def _vector(
    _context: click.Context, _parameter: click.Parameter, text: str | None
) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise click.BadParameter("Give numbers with commas between them, as in 0,-1.") from None


@main.command()
@click.argument("file")
@click.option("--material", required=True, help="A library name or a material file.")
@click.option(
    "--loading",
    metavar="constant|variable",
    help="The kind of amplitude. By default it is variable if there is a second cycle.",
)
@_criterion_option
@click.option(
    "--averaging",
    metavar="surface|point|line",
    help="How stress is averaged. By default it is the point method, if there is a critical "
    "distance.",
)
@click.option(
    "--distance",
    metavar="MM",
    help="The point's depth or the line's length, in place of the material's critical distance.",
)
@click.option("--node", type=int, help="The node of a solver's results to assess.")
@click.option("--instance", metavar="NAME", help="The part to read, where a file holds several.")
@click.option(
    "--column",
    multiple=True,
    metavar="ROLE=HEADING",
    help="Say which column is sxx, syy, szz, sxy, sxz, syz, time, node or depth. Repeat it.",
)
@click.option(
    "--start", callback=_vector, metavar="X,Y[,Z]", help="Where a path into the mesh starts."
)
@click.option(
    "--direction", callback=_vector, metavar="X,Y[,Z]", help="The direction of that path."
)
@click.option("--body", type=int, help="The one body of a mesh to search, by its number.")
@click.option(
    "--load-ratio",
    type=float,
    metavar="R",
    help="Cycle between the stress of one frame and R times that stress.",
)
@click.option(
    "--signal",
    metavar="FILE",
    help="Take each frame as a unit load, and scale it by its own column of this table.",
)
@click.option("--from-time", type=float, help="Leave out earlier steps, such as first loading.")
@click.option("--to-time", type=float, help="Leave out later steps.")
@click.option(
    "--stress-unit",
    default="MPa",
    help="The unit of stress, if the file states none. MPa by default.",
)
@click.option(
    "--length-unit",
    default="mm",
    help="The unit of length, if the file states none. mm by default.",
)
@click.option(
    "--mean-stress",
    metavar="RULE",
    help="The rule for the fatigue limit at load ratio 0, such as swt or goodman.",
)
@click.option("--critical-damage", type=float, help="Miner's sum at failure. 1 by default.")
@click.option(
    "--gate",
    callback=_share,
    metavar="SHARE",
    help="Ignore cycles below this share of the largest, as noise.",
)
@click.option(
    "--weighting",
    metavar="cycles|time",
    help="The default, cycles, ignores the rate of loading. With time, the published time "
    "averages are used.",
)
@click.option(
    "--survival",
    callback=_share,
    metavar="SHARE",
    help="Also give the life that this share of specimens outlast.",
)
@click.option(
    "--confidence",
    callback=_share,
    metavar="SHARE",
    help="The confidence of that life. 95% by default.",
)
@click.option("--out", metavar="DIR", help="Write a report, and a mesh's damage, in this folder.")
@_json_option
def assess(file: str, as_json: bool, **options: Any) -> None:
    """Estimate the life of the stress history in FILE.

    FILE is a table, a CalculiX .frd, an Abaqus report, an Ansys listing, or a .vtu or XDMF series.
    With no node or path, its whole field is searched for the worst sites.
    """
    with exit_codes(), Progress() as progress:
        assessed = fretting.assess(file, progress=progress.show, **options)
    print_result(assessed, as_json, options["out"], "assessment.html")


@main.command()
@click.argument("suite")
@_jobs_option
@_scheduler_option
@_out_option
@_json_option
def validate(suite: str, as_json: bool, **options: Any) -> None:
    """Compare with theory or published tests.

    \b
    SUITE is one of these:
      lives        every published life, with the default settings
      methods      every criterion on those lives, which takes minutes
      sheffield    the 80 Sheffield tests on cast iron
      nowell       Nowell's tests of the fatigue limit and of crack arrest
      szolwinski   Szolwinski and Farris's tests, by several criteria
      theory       the closed forms of contact mechanics
      calibration  the cast irons' constants, from their coupon tests
    """
    with exit_codes(), Progress() as progress:
        validation = fretting.validate(suite, progress=progress.show, **options)
    print_result(validation, as_json, options["out"], f"validation-{suite}.html")


@main.command()
@click.argument("case", default="classroom")
@click.option(
    "--port",
    type=int,
    help="The port to serve on. By default it is 8765, or any free one if that is taken.",
)
@click.option("--no-browser", is_flag=True, help="Print the address, and open no browser.")
@_geo_option
@click.option(
    "--out",
    metavar="DIR",
    help="Write a static site in this folder instead. Its visitors need no Python.",
)
@_json_option
def lab(case: str, no_browser: bool, run_geo: bool, as_json: bool, **options: Any) -> None:
    """Explore CASE with sliders in a browser.

    The page shows the contact and the life after each change. CASE is by default the example
    classroom.
    """
    with exit_codes(), Progress() as progress:
        loaded = fretting.load_case(case, run_geo=run_geo)
        opened = fretting.lab(loaded, progress=progress.show, **options)
    with opened, suppress(KeyboardInterrupt):
        print_result(opened, as_json, None, "")
        if opened.url:
            click.echo("Press Ctrl+C to stop it.", err=True)
            if sys.stdout.isatty() and not no_browser:
                click.launch(opened.url)
            while True:
                time.sleep(1)


@main.command()
@click.argument("name", required=False)
@click.option("--out", metavar="DIR", help="Save the example in this folder, to edit.")
@_json_option
def example(name: str | None, out: str | None, as_json: bool) -> None:
    """List the bundled examples, or print the one called NAME."""
    document: dict[str, Any]
    if name is None:
        if out is not None:
            raise click.UsageError("Name the example that --out should save.")
        titles = fretting.example()
        document = {"examples": [{"name": key, "title": title} for key, title in titles.items()]}
        text = "".join(f"{key:<16}{title}\n" for key, title in titles.items())
    else:
        with exit_codes():
            text = fretting.example(name, out=out)
        path = None if out is None else str(Path(out) / f"{name}.toml")
        document = {"name": name, "text": text, "path": path}
        if path:
            text = f"Saved {path}\n"
    if as_json:
        from fretting.results.format import FORMAT

        click.echo(json_text({"format": FORMAT, "warnings": [], **document}))
    else:
        click.echo(text, nl=False)
