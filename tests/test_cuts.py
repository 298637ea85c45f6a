"""Routing, machine and lot-sizing models in many styles keep their optimum, and their cuts close the root gap."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import solvers
from everyday_models import SOLVE, Dice, parameter

TOWNS = f"""Set i / i1*i9 /, c(i); Alias (i, j, h); c(i) = ord(i) > 1;
{parameter("d(i,j)", "ii", Dice(1).distances(9))}
Binary Variables x(i,j), y(i); Variables u(i), a(i), z;
"""
INNER = "$(c(i) and c(j) and d(i,j))"
TOUR = {
    "cost": "z =e= sum((i,j), d(i,j)*x(i,j))",
    "leave(i)": "sum(j$d(i,j), x(i,j)) =e= 1",
    "enter(j)": "sum(i$d(i,j), x(i,j)) =e= 1",
    "order(i,j)": (INNER, "u(i) - u(j) + 9*x(i,j) =l= 8"),
}
TOURS = {
    "textbook": {},
    "lifted": {"order(i,j)": (INNER, "u(i) - u(j) + 8*x(i,j) + 6*x(j,i) =l= 7")},
    "scaled": {
        "leave(i)": "0.3 =e= sum(j$d(i,j), 0.3*x(i,j))",
        "order(i,j)": (INNER, "0.1*u(j) + 50*(1 - x(i,j)) =g= 0.1*u(i) + 0.1"),
    },
    "diagonal": {
        "cost": "z =e= sum((i,j), (d(i,j) + 999$sameas(i,j))*x(i,j))",
        "leave(i)": "sum(j, x(i,j)) =e= 1",
        "enter(j)": "sum(i, x(i,j)) =e= 1",
        "order(i,j)": ("$c(j)", "u(i) + 1 =l= u(j) + 1000*(1 - x(i,j))"),
    },
    "arrivals": {
        "order(i,j)": (INNER, "a(j) =g= u(i) + d(i,j) - 1e4*(1 - x(i,j))"),
        "stay(i)": "u(i) =g= a(i)",
    },
    "loads in and out": {"order(i,j)": (INNER, "a(j) =g= u(i) - 1e4*(1 - x(i,j))"), "stay(i)": "u(i) =e= a(i) + 1"},
    "conservation": {"leave(i)": "sum(j$d(i,j), x(i,j) - x(j,i)) =e= 0"},
    "inequalities": {"leave(i)": "sum(j$d(i,j), x(i,j)) =l= 1", "enter(j)": "sum(i$d(i,j), x(i,j)) =g= 1"},
    "no depot": {
        "leave(i)": "sum(j$d(i,j), x(i,j)) =l= 1",
        "enter(j)": "sum(i$d(i,j), x(i,j)) =l= 1",
        "count": "sum((i,j)$d(i,j), x(i,j)) =e= 8",
        "order(i,j)": ("$d(i,j)", "u(i) - u(j) + 9*x(i,j) =l= 8"),
    },
    "tree": {"leave(i)": None, "enter(j)": ("$c(j)", "sum(i$d(i,j), x(i,j)) =e= 1")},
    "optional": {
        "cost": "z =e= sum((i,j), d(i,j)*x(i,j)) + sum(i, (45 + 999$(not c(i)))*(1 - y(i)))",
        "leave(i)": "sum(j$d(i,j), x(i,j)) =e= y(i)",
        "enter(j)": "sum(i$d(i,j), x(i,j)) =e= y(j)",
    },
}

CUSTOMERS = f"""Sets i / i1*i6 /, k / k1*k2 /, c(i); Alias (i, j); c(i) = ord(i) > 1;
{parameter("d(i,j)", "ii", Dice(2).distances(6))}
Parameter q(i) / i2 30, i3 25, i4 20, i5 35, i6 15 /;
Binary Variables x(i,j,k), y(i,k); Variables u(i), t(i,k), z;
u.lo(c) = q(c); u.up(c) = 75; t.lo(c,k) = q(c); t.up(c,k) = 75;
"""
FLEET = {
    "cost": "z =e= sum((i,j,k), d(i,j)*x(i,j,k))",
    "start(k)": "sum(c, x('i1',c,k)) =l= 1",
    "once(i)": ("$c(i)", "sum((j,k)$d(i,j), x(i,j,k)) =e= 1"),
    "leave(i,k)": "sum(j$d(i,j), x(i,j,k) - x(j,i,k)) =e= 0",
    "order(i,j,k)": (INNER, "u(j) =g= u(i) + q(j) - 1e4*(1 - x(i,j,k))"),
}
VISITS = {
    "once(i)": ("$c(i)", "sum(k, y(i,k)) =e= 1"),
    "leave(i,k)": "sum(j$d(i,j), x(i,j,k)) =e= y(i,k)",
    "enter(i,k)": "sum(j$d(i,j), x(j,i,k)) =e= y(i,k)",
}
FLEETS = {
    "shared loads": {},
    "summed arcs": {"order(i,j,k)": None, "one(i,j)": (INNER, "u(j) =g= u(i) + q(j) - 1e4*(1 - sum(k, x(i,j,k)))")},
    "own loads": {"order(i,j,k)": (INNER, "t(j,k) =l= t(i,k) - q(i) + 1e4*(1 - x(i,j,k))")},
    "capacity row": {
        "order(i,j,k)": (INNER, "u(i) - u(j) + 99*x(i,j,k) =l= 98"),
        "room(k)": "sum((i,c)$d(i,c), q(c)*x(i,c,k)) =l= 75",
    },
    "visits": VISITS
    | {"order(i,j,k)": (INNER, "t(i,k) - t(j,k) + 99*x(i,j,k) =l= 98"), "room(k)": "sum(c, q(c)*y(c,k)) =l= 75"},
}

JOBS = f"""Sets i / i1*i6 /, u / u1*u2 /; Alias (i, j), (u, v); Scalar M / 1000 /;
{parameter("p(i,u)", "iu", Dice(3).each(20, 60, 6, 2))}
Binary Variables on(i,u), y(i,j), w(i,j,u), same(i,j), first(i,u);
Positive Variables t(i), e(i), s(i,u), f(i,u); Variable z;
"""
LENGTH, ONCE, TWICE = "sum(v, p(i,v)*on(i,v))", "$(ord(i) < ord(j))", "$(ord(i) <> ord(j))"
SHOP = {"one(i)": "sum(u, on(i,u)) =e= 1", "span(i)": f"z =g= t(i) + {LENGTH}"}
SHOPS = {
    "three binaries": {
        "ahead(i,j,u)": (TWICE, "t(j) =g= t(i) + p(i,u) - M*(3 - y(i,j) - on(i,u) - on(j,u))"),
        "either(i,j)": (ONCE, "y(i,j) + y(j,i) =e= 1"),
    },
    "logic rows": {
        "ahead(i,j)": (TWICE, f"t(j) =g= t(i) + {LENGTH} - M*(1 - y(i,j))"),
        "either(i,j,u)": (ONCE, "y(i,j) + y(j,i) =g= on(i,u) + on(j,u) - 1"),
    },
    "orders by unit": {
        "ahead(i,j,u)": (TWICE, "t(j) =g= t(i) + p(i,u) - M*(1 - w(i,j,u))"),
        "either(i,j,u)": (ONCE, "w(i,j,u) + w(j,i,u) =g= on(i,u) + on(j,u) - 1"),
    },
    "same unit": {
        "span(i)": "z =g= e(i)",
        "lasts(i,u)": "e(i) =g= t(i) + p(i,u) - M*(1 - on(i,u))",
        "ahead(i,j)": (ONCE, "t(j) =g= e(i) - M*(2 - y(i,j) - same(i,j))"),
        "behind(i,j)": (ONCE, "t(i) =g= e(j) - M*(1 + y(i,j) - same(i,j))"),
        "both(i,j,u)": (ONCE, "same(i,j) =g= on(i,u) + on(j,u) - 1"),
    },
    "weighted ends": {
        "span(i)": None,
        "cost": f"z =e= sum(i, ord(i)*(t(i) + {LENGTH}))",
        "ahead(i,j,u)": (ONCE, "t(j) =g= t(i) + p(i,u) - M*(3 - y(i,j) - on(i,u) - on(j,u))"),
        "behind(i,j,u)": (ONCE, "t(i) =g= t(j) + p(j,u) - M*(2 + y(i,j) - on(i,u) - on(j,u))"),
    },
    "successors": {
        "before(j,u)": f"first(j,u) + sum(i{TWICE}, w(i,j,u)) =e= on(j,u)",
        "after(i,u)": f"sum(j{TWICE}, w(i,j,u)) =l= on(i,u)",
        "opens(u)": "sum(i, first(i,u)) =l= 1",
        "ahead(i,j,u)": (TWICE, "t(j) =g= t(i) + p(i,u) + abs(ord(i) - ord(j)) - M*(1 - w(i,j,u))"),
    },
    "successors of a dummy": {
        "one(i)": ("$(ord(i) > 1)", f"sum(j{TWICE}, y(j,i)) =e= 1"),
        "after(i)": f"sum(j{TWICE}, y(i,j)) =l= 1 + 1$(ord(i) = 1)",
        "span(i)": "z =g= e(i)",
        "ahead(i,j)": ("$(ord(j) > 1 and ord(i) <> ord(j))", "e(j) =g= e(i) + p(j,'u1') + ord(i) - M*(1 - y(i,j))"),
    },
    "times by unit": {
        "span(i)": "z =g= sum(u, f(i,u))",
        "idle(i,u)": "s(i,u) + f(i,u) =l= M*on(i,u)",
        "lasts(i,u)": "f(i,u) =g= s(i,u) + p(i,u) - M*(1 - on(i,u))",
        "ahead(i,j,u)": (ONCE, "s(i,u) =g= f(j,u) - M*w(i,j,u)"),
        "behind(i,j,u)": (ONCE, "s(j,u) =g= f(i,u) - M*(1 - w(i,j,u))"),
    },
}

DEMANDS = f"""Sets i / i1*i3 /, t / t1*t8 /, u / u1*u2 /; Alias (t, s); Scalar M / 1e5 /;
{parameter("d(i,t)", "it", Dice(4).each(20, 120, 3, 8))}
Positive Variables x(i,t), held(i,t), owed(i,t), on(i,u,t); Binary Variables y(i,t), w(i,u,t); Variable z;
"""
LOT = {
    "cost": "z =e= sum((i,t), 400*y(i,t) + ord(i)*held(i,t))",
    "balance(i,t)": "held(i,t-1) + x(i,t) =e= d(i,t) + held(i,t)",
    "switch(i,t)": "x(i,t) =l= M*y(i,t)",
}
SO_FAR = "sum(s$(ord(s) <= ord(t)), x(i,s) - d(i,s))"
LOTS = {
    "balances": {},
    "opening stock": {"balance(i,t)": "held(i,t) =e= held(i,t-1) + 150$(ord(t) = 1) + x(i,t) - d(i,t)"},
    "stock at the start": {
        "balance(i,t)": "held(i,t+1) =e= held(i,t) + x(i,t) - d(i,t)",
        "none(i)": "held(i,'t1') =e= 0",
    },
    "at least the demand": {"balance(i,t)": "held(i,t-1) + x(i,t) - held(i,t) =g= d(i,t)"},
    "safety stock": {"safe(i,t)": "held(i,t) =g= 15"},
    "spoilage": {"balance(i,t)": "0.95*held(i,t-1) + 0.8*x(i,t) =e= d(i,t) + held(i,t)"},
    "summed stock": {"balance(i,t)": f"held(i,t) =e= {SO_FAR}"},
    "no stock": {"cost": f"z =e= sum((i,t), 400*y(i,t) + ord(i)*{SO_FAR})", "balance(i,t)": f"{SO_FAR} =g= 0"},
    "a shared line": {"room(t)": "sum(i, x(i,t)) =l= 420"},
    "two setups at most": {"few(t)": ("$(ord(t) > 1)", "sum(i, y(i,t)) =l= 2")},
    "backlogs": {
        "cost": "z =e= sum((i,t), 400*y(i,t) + ord(i)*held(i,t) + 12*owed(i,t))",
        "balance(i,t)": "held(i,t-1) - owed(i,t-1) + x(i,t) =e= d(i,t) + held(i,t) - owed(i,t)",
    },
    "two lines": {
        "cost": "z =e= sum((i,t), sum(u, 200*ord(u)*w(i,u,t) + (3 - ord(u))*on(i,u,t)) + ord(i)*held(i,t))",
        "balance(i,t)": "held(i,t-1) + sum(u, on(i,u,t)) =e= d(i,t) + held(i,t)",
        "switch(i,t)": None,
        "line(i,u,t)": "on(i,u,t) =l= M*w(i,u,t)",
    },
}


def source(data, rows):
    """A row is its text, or its condition and its text."""
    rows = {name: row if isinstance(row, tuple) else ("", row) for name, row in rows.items() if row}
    stated = "".join(f"{name}{condition}.. {text};\n" for name, (condition, text) in rows.items())
    return f"{data}Equations {', '.join(rows)};\n{stated}{SOLVE}"


def root_bound(path):
    problem = solvers.new_highs()
    problem.readModel(str(path))
    problem.setOptionValue("solve_relaxation", True)
    return solvers.run_highs(problem, problem.getLp().col_names_).objective


def cases(family, data, usual, styles):
    return [pytest.param(family, source(data, usual | rows), id=name) for name, rows in styles.items()]


@pytest.mark.parametrize(
    ("family", "text"),
    cases("cycle", TOWNS, TOUR, TOURS)
    + cases("cycle", CUSTOMERS, FLEET, FLEETS)
    + cases("unit", JOBS, SHOP, SHOPS)
    + cases("stock", DEMANDS, LOT, LOTS),
)
def test_each_style_keeps_its_optimum_and_closes_the_gap(gdp2gms, tmp_path, family, text):
    path, report = tmp_path / "model.gms", tmp_path / "report.json"
    path.write_text(text)
    given = gdp2gms.translate(path, "--method=none", to="lp")
    written = gdp2gms.translate(path, f"--report={report}", to="lp")
    optimum, before = solvers.highs(given).objective, root_bound(given)
    assert solvers.highs(written).objective == pytest.approx(optimum, abs=1e-2)
    assert (root_bound(written) - before) / (optimum - before) >= 0.7
    assert json.loads(report.read_text())["cuts_by_family"][family] > 0


def test_the_everyday_families_get_their_cuts(gdp2gms, tmp_path):
    wanted = {"tour:12": "cycle", "routes:10": "cycle", "machines:7": "unit", "plant:5": "unit", "lots:3": "stock"}
    script = Path(__file__).parents[1] / "bench/everyday_models.py"
    subprocess.run([sys.executable, script, tmp_path, *wanted, "network:3", "--seeds=1"], check=True)
    for name, family in wanted.items():
        for flags in ([], ["--scope=term"]):
            assert family in gdp2gms.report(tmp_path / f"{name.replace(':', '')}-1.gms", *flags)["cuts_by_family"]
    assert gdp2gms.report(tmp_path / "network3-1.gms")["global_cuts"] == []


STAGES = """Sets i / i1*i4 /, s / s1*s3 /, u / u1*u6 /, at(s,u) / s1.(u1,u2), s2.(u3,u4), s3.(u5,u6) /; Alias (i, j);
{times}
Binary Variables on(i,u), y(i,j,s), w(i,j); Positive Variables t(i,s), e(i,s); Variable z;
"""
BOTH = "on(i,u) - on(j,u)"
PLANT = {
    "one(i,s)": "sum(at(s,u), on(i,u)) =e= 1",
    "lasts(i,s)": "e(i,s) =e= t(i,s) + sum(at(s,u), p(i,u)*on(i,u))",
    "next(i,s)": ("$(ord(s) > 1)", "t(i,s) =g= e(i,s-1)"),
    "span(i)": "z =g= e(i,'s3')",
    "ahead(i,j,s,u)": ("$(at(s,u) and ord(i) < ord(j))", f"e(i,s) + ord(j) =l= t(j,s) + 999*(3 - y(i,j,s) - {BOTH})"),
    "behind(i,j,s,u)": ("$(at(s,u) and ord(i) < ord(j))", f"e(j,s) + 1 =l= t(i,s) + 999*(2 + y(i,j,s) - {BOTH})"),
}
PLANTS = {
    "changeovers": {},
    "no wait": {"next(i,s)": ("$(ord(s) > 1)", "t(i,s) =e= e(i,s-1)")},
    "fractions": {"lasts(i,s)": "e(i,s) =g= t(i,s) + sum(at(s,u), p(i,u)*on(i,u))/7"},
    "one unit in the middle": {"shut(i)": "on(i,'u4') =e= 0"},
    "one order": {"same(i,j,s)": (ONCE, "y(i,j,s) =e= w(i,j)")},
    "logic rows": {
        "ahead(i,j,s,u)": ("$(at(s,u) and ord(i) < ord(j))", f"y(i,j,s) + y(j,i,s) + 1 - {BOTH} =g= 0"),
        "behind(i,j,s,u)": None,
        "apart(i,j,s)": (TWICE, "t(j,s) =g= e(i,s) - 999*(1 - y(i,j,s))"),
    },
}


@pytest.mark.parametrize(("seed", "style"), list(enumerate(PLANTS)), ids=PLANTS)
def test_deadline_cuts_hold_at_every_point_of_a_plant(gdp2gms, tmp_path, seed, style):
    path = tmp_path / "plant.gms"
    path.write_text(
        source(STAGES.format(times=parameter("p(i,u)", "iu", Dice(seed).each(10, 50, 4, 6))), PLANT | PLANTS[style])
    )
    given, written = gdp2gms.translate(path, "--method=none", to="lp"), gdp2gms.translate(path, to="lp")
    optimum = solvers.highs(given).objective
    assert root_bound(written) >= 0.97 * optimum
    cuts = re.findall(r"_deadline\d+: ([-+]?) ?([\d.]*) ?(\w+) \+ z >= (\S+)", written.read_text())
    assert len(cuts) > 5
    for sign, size, binary, least in cuts[:: len(cuts) // 5]:
        problem = solvers.new_highs()
        problem.readModel(str(given))
        problem.changeColCost(problem.getColByName(binary)[1], float(sign + (size or "1")))
        assert solvers.run_highs(problem, problem.getLp().col_names_).objective >= float(least) - 1e-5
