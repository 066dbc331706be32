"""Small files in SAPHIRE's and CAFTA's layouts, written for the tests."""

import json

SUCCEEDED, TREE = 1 << 31, 1 << 18


def jsinp(tree_name, events, trees, sequences):
    """`events` has (name, value, code), numbered from 1, the first being the initiator. `trees` has each tree's name,
    flag and gates, the first being its top. `sequences` has each id's trees by their number from 1, negative for a
    success."""
    stand_ins = [(name, 0.25, "1") for name, _, _ in trees]
    rows = [
        {"id": str(n), "name": name, "value": value, "calctype": code, "corrgate": str(int(n > len(events)))}
        for n, (name, value, code) in enumerate([*events, *stand_ins], start=1)
    ]
    whole = {
        "header": {"eventtree": {"name": tree_name}},
        "eventlist": rows,
        "sysgatelist": [{"id": n, "name": name, "gatet": flag} for n, (name, flag, _) in enumerate(trees, start=1)],
        "faulttreelist": [
            {
                "ftheader": {"ftid": n, "gtid": gates[0].get("gateid", 0) if gates else 0, "evid": len(events) + n},
                "gatelist": gates,
            }
            for n, (_, _, gates) in enumerate(trees, start=1)
        ],
        "sequencelist": [
            {"seqid": number, "initid": 1, "logiclist": [abs(n) | TREE | SUCCEEDED * (n < 0) for n in asked]}
            for number, asked in sequences.items()
        ],
    }
    return json.dumps({"saphiresolveinput": whole}, indent=1)


def solver_gate(number, kind, events=(), gates=(), **more):
    return {"gateid": number, "gatetype": kind, "eventinput": list(events), "gateinput": list(gates), **more}


def cooling(name="LEAK", pump=(0.1, "3"), flag=" "):
    """Both trees have a gate 7, with other inputs."""
    events = [(f"IE-{name}", 2.0, "N"), ("PUMP", *pump), ("VALVE", 0.2, "1"), ("POWER", 0.01, "R"), ("FAN", 0.3, "1")]
    trees = [
        ("INJECT", flag, [solver_gate(1, "or", [4], [7]), solver_gate(7, "and", [2, 3])]),
        ("VENT", " ", [solver_gate(2, "or", [], [7]), solver_gate(7, "2/3", [3, 4, 5])]),
    ]
    return jsinp(name, events, trees, {4: [-1, 2], 5: [1]})


def event_row(
    name, code, probability=1.0, rate=0.0, tau=0.0, mission=0.0, init="", calculated=0.5, spread=("", "", 0, 0)
):
    cells = [
        name,
        code,
        *spread[:3],
        probability,
        rate,
        tau,
        mission,
        init,
        "",
        spread[3],
        calculated,
        "Y",
        "RANDOM",
        "CD",
        "P",
    ]
    return " , ".join(f"{cell:.3E}" if isinstance(cell, float) else str(cell) for cell in cells)


MARD = {
    "FTL": "P, INJECT =\nBOTH AND PUMP VALVE\nSUPPLY TRAN\nINJECT OR BOTH SUPPLY\n^EOS\n\ufeffP, SUPPLY =\n"
    "SUPPLY OR POWER\n^EOS\nP, VENT =\nVENT 2/3 VALVE POWER FAN\n",
    "BEI": "*Saphire\nP =\n* Name ,FdT\n" + "\n".join([
        event_row("IE", "N", 2.0, init="I"), event_row("PUMP", "3", rate=1e-3, mission=100.0),
        event_row("VALVE", "1", 0.2), event_row("POWER", "R", 0.9, calculated=0.01), event_row("FAN", "1", 0.3),
        event_row("INJECT", "1"),
    ]) + "\n",
    "SQL": "P, LEAK, 01=\n/INJECT VENT .\n^EOS\nP, LEAK, 02=\nINJECT .\n^EOS\n",
    "ETA": "P=\n* Name , Init Event\nLEAK, IE, LEAK, P\n",
    "SQA": "* Version = 2\nP, LEAK,RANDOM/CD\n=\n* Name , End State\n01 , CD , ------E----\n02 , CD , 1.000E-001\n",
    "BED": "P =\n* Name , Descriptions , Project\nPUMP , Pump, größer <b> , P\n",
    "FTD": "P =\nINJECT , No injection , S , , P\n",
}  # fmt: skip


def mard(folder, **changed):
    """Writes an export with its index, and gives that."""
    (folder / "Subs").mkdir(exist_ok=True)
    for suffix, text in (MARD | changed).items():
        (folder / "Subs" / f"P.{suffix}").write_bytes(text.replace("\n", "\r\n").encode())
    (folder / "P.MARD").write_text("".join(f"subs\\p.{suffix}\n" for suffix in [*MARD | changed, "FTC"]))
    return folder / "P.MARD"


FTP = """**CHAR32
INJECT + POWER 1/2-BOTH
1/2-BOTH * PUMP VALVE
VENT 2 VALVE
  POWER FAN
S4 * IE VENT -INJECT
SPARE + Y1 PUMP
ENDTREE
PROCESS S4 SPARE
IMPORT
   2.000000E+00 IE I
   1.000000E-01 PUMP
   2.000000E-01 VALVE
   1.000000E-02 POWER
   3.000000E-01 FAN
  -1.000000E+00 Y1
LIMIT 1.0E-05
*XEQ
"""
