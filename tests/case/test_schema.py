"""The JSON Schemas and the program must accept the same files."""

import copy
import json
import re

import jsonschema
import pytest
from study.studies import BASE, CONFIGS, read_commented
from support.program import summary, the_error

CASE_SCHEMA = json.loads((CONFIGS / "schema" / "case.schema.json").read_text())
STUDY_SCHEMA = json.loads((CONFIGS / "schema" / "study.schema.json").read_text())
SECTIONS = CASE_SCHEMA["definitions"]
CASES = jsonschema.Draft7Validator(CASE_SCHEMA)
# With its one outside reference resolved here, the validator opens nothing.
STUDIES = jsonschema.Draft7Validator(
    json.loads(json.dumps(STUDY_SCHEMA).replace("case.schema.json#", "#"))
    | {"definitions": SECTIONS | STUDY_SCHEMA["definitions"]}
)

MINIMAL = {
    "equation": {"name": "euler"},
    "domain": {"cells": 16},
    "time": {"end": 0.01},
    "initial": {"rho": 1, "u": 0, "p": 1},
}
LAWS = {
    "burgers": {"u": 1},
    "advection": {"u": 1},
    "buckley_leverett": {"u": 1},
    "shallow_water": {"h": 1, "hu": 0},
    "euler": {"rho": 1, "rho_u": 0, "E": 1},
}
PLANE = MINIMAL | {"domain": {"cells": [8, 8]}, "initial": {"rho": 1, "u": 0, "v": 0, "p": 1}}
PLANE_WATER = PLANE | {"equation": {"name": "shallow_water"}, "initial": {"h": 1, "hu": 0, "hv": 0}}
PLANE_DRIFT = PLANE | {"equation": {"name": "advection"}, "initial": {"u": 1}}


def changed(path, value, case=MINIMAL):
    case = copy.deepcopy(case)
    *sections, key = path.split(".")
    (case.setdefault(sections[0], {}) if sections else case)[key] = value
    return case


def of_law(name):
    return MINIMAL | {"equation": {"name": name}, "initial": LAWS[name]}


def complaint(program, case):
    """What the program's reader says of a case, before any planning; empty if it accepts it."""
    # Every run of a study is read before any is planned, so a second, bad run stops the program there.
    study = {"base": case, "runs": [{}, {"stop": 1}]}
    (program.folder / "probe.json").write_text(json.dumps(study))
    message = the_error(program.call("study", "probe.json", status=2))
    return "" if "(in run 2" in message else message


def names_after(word, message):
    return set(re.split(r", | and | or ", re.search(rf"{word} ([^;(]+?)(;| \(|$)", message)[1]))


def keys():
    for section in ("time", "scheme", "solver", "output", "equation"):
        for key, rule in SECTIONS[section]["properties"].items():
            yield f"{section}.{key}", rule
    yield "domain.cells", SECTIONS["cells"]
    yield "domain.boundary", SECTIONS["boundary"]
    yield "solver.coarsening", SECTIONS["factor"]


def test_the_schemas_are_valid_and_accept_the_examples():
    for schema in (CASE_SCHEMA, STUDY_SCHEMA):
        jsonschema.Draft7Validator.check_schema(schema)
    for validator, folder in [(CASES, CONFIGS), (STUDIES, CONFIGS / "paper")]:
        paths = list(folder.glob("*.json"))
        assert paths
        for path in paths:
            validator.validate(read_commented(path))


def test_they_list_the_same_keys_and_names(program):
    for section in ("keys", "domain", "time", "scheme", "solver", "output", "ensemble"):
        path = "zzz" if section == "keys" else f"{section}.zzz"
        assert names_after("takes", complaint(program, changed(path, 1))) == set(SECTIONS[section]["properties"])
    for section in ("equation", "initial"):
        cases = [*map(of_law, LAWS), PLANE, PLANE_WATER]
        taken = [names_after("takes", complaint(program, changed(f"{section}.zzz", 1, case))) for case in cases]
        assert set.union(*taken) == set(SECTIONS[section]["properties"])
    for path, rule in keys():
        if "enum" in rule:
            named = [names_after("must be", complaint(program, changed(path, "zzz", c))) for c in (MINIMAL, PLANE)]
            assert set.union(*named) == set(rule["enum"])


def test_they_have_the_same_defaults(program):
    defaults = {}
    for law in LAWS:
        (program.folder / "case.json").write_text(json.dumps(of_law(law)))
        program.run(out=law)
        filled = summary(program.folder / law)["case"]
        CASES.validate(filled)
        defaults |= {
            f"{name}.{key}": value for name in filled if name != "format" for key, value in filled[name].items()
        }
    stated = {path: rule["default"] for path, rule in keys() if "default" in rule}
    assert {path: defaults[path] for path in stated} == stated


def edge_cases():
    owners = {"speed": "advection", "mobility_ratio": "buckley_leverett", "viscosity": "burgers"}
    owners |= dict.fromkeys(("g", "bed", "manning", "darcy_weisbach"), "shallow_water")
    for path, rule in keys():
        values = [None]
        if "integer" in rule.get("type", []):
            values += [
                rule["minimum"] - 1,
                rule["minimum"],
                rule["minimum"] + 0.5,
                rule["maximum"],
                rule["maximum"] + 1,
            ]
        else:
            for word in ("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"):
                if word in rule:
                    step = abs(rule[word]) / 100 or 0.01
                    values += [rule[word] - step, rule[word], rule[word] + step]
        law = of_law(owners.get(path.split(".")[1], "euler"))
        yield from (changed(path, value, law) for value in values)
    for path, value in [
        ("format", 1),
        ("format", 2),
        ("time", {"end": 1, "steps": 2, "cfl": 1}),
        ("time", {}),
        ("output", {"frames": 1, "times": []}),
        ("output.times", [-1]),
        ("domain.x", [0, "pi"]),
        ("domain.x", [0]),
        ("domain.cells", [8]),
        ("domain.cells", [8, 8]),
        ("domain.boundary", {"left": "wall", "right": "inflow"}),
        ("domain.boundary", {"left": "wall", "right": "periodic"}),
        ("domain.boundary", {"left": "wall"}),
        ("domain.boundary", {"left": {"p": "1 + t"}, "right": {"file": "a.csv"}}),
        ("domain.boundary", {"left": {"p": 1, "file": "a.csv"}, "right": "wall"}),
        ("domain.boundary", {"left": {}, "right": "wall"}),
        ("domain", {"cells": 8, "geometry": "spherical", "boundary": "wall"}),
        ("equation.source", {"E": "x"}),
        ("equation.gravity", [-1]),
        ("equation.gravity", [0, -1]),
        ("time.adaptive", "auto"),
        ("time.adaptive", "true"),
        ("time", {"end": 1, "steps": 2, "adaptive": True}),
        ("time", {"end": 1, "steps": 2, "adaptive": False}),
        ("parameters", {"a_1": "pi"}),
        ("parameters", {"1a": 1}),
        ("ensemble", {"parameters": {"a": [1, 2]}}),
        ("ensemble", {"parameters": {"a": []}}),
        ("ensemble", {"members": 2, "seed": 1, "group": "auto", "parameters": {"a": {"normal": [0, 1]}}}),
        ("ensemble", {"members": 2, "parameters": {"a": {"normal": [0]}}}),
        ("ensemble", {"members": 0}),
        ("equation.g", 1),
        ("initial", {"file": "a.csv"}),
        ("initial.file", "a.csv"),
        ("initial.E", 1),
        ("initial.u", [0] * 16),
        ("initial.u", "x".ljust(4096)),
        ("initial.u", "x".ljust(4097)),
        ("scheme", {"flux": "classic_lax_friedrichs"}),
        ("scheme", {"flux": "classic_lax_friedrichs", "integrator": "ssprk2"}),
        ("solver.coarsening", []),
        ("solver.coarse_schemes", [{"flux": "hll"}, {}]),
        ("solver.coarse_schemes", [{"cells": 3}]),
    ]:
        yield changed(path, value)
    walls = dict.fromkeys(("left", "right", "bottom", "top"), "wall")
    for path, value in [
        ("domain.y", [0, 2]),
        ("domain.cells", [8, 8, 8]),
        ("domain.boundary", walls | {"top": {"v": "x*t"}}),
        ("domain.boundary", walls | {"top": "periodic"}),
        ("domain.boundary", {"left": "wall", "right": "wall"}),
        ("equation.gravity", [0, -1]),
        ("equation.gravity", -1),
        ("scheme.flux", "damped_roe"),
        ("scheme.flux", "classic_lax_friedrichs"),
        ("solver.space_ranks", 2),
        ("ensemble", {"members": 2}),
        ("initial", MINIMAL["initial"]),
    ]:
        yield from (changed(path, value, case) for case in (PLANE, MINIMAL))
    yield changed("domain.geometry", "cylindrical", PLANE)
    yield changed("initial.u", [[0] * 8] * 8, PLANE)
    yield from (changed("equation.speed", value, PLANE_DRIFT) for value in (1, [1, "pi"]))


def test_they_agree_at_the_edge_of_every_range(program):
    assert [case for case in edge_cases() if CASES.is_valid(case) == bool(complaint(program, case))] == []


@pytest.mark.parametrize(
    ("study", "valid"),
    [
        ({"format": 1, "title": "t", "runs": [{"label": "a"}], "sweep": {"n": {"a": {}}, "time.end": [0.1]}}, True),
        ({}, False),
        ({"runs": []}, False),
        ({"runs": [1]}, False),
        ({"runs": [{"label": 1}]}, False),
        ({"sweep": []}, False),
        ({"sweep": {"time.end": 1}}, False),
        ({"sweep": {"n": {"a": 1}}}, False),
        ({"runs": [{}], "format": 2}, False),
        ({"runs": [{}], "extra": 1}, False),
        ({"runs": [{}], "base": BASE | {"extra": 1}}, False),
    ],
)
def test_they_agree_on_studies(program, study, valid):
    study = {"base": BASE} | study
    assert STUDIES.is_valid(study) == valid
    (program.folder / "study.json").write_text(json.dumps(study))
    program.call("study", "study.json", status=0 if valid else 2)
