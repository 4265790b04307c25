"""SpaceCap databases made for the tests: the tables and columns that geocoord reads, with our own rows."""

import datetime

import msaccessdb
from pyopenvba.access import AccessDatabase

SCHEMA = {
    "notice": "ntc_id LONG, ntc_type TEXT(1), adm TEXT(3)",
    "e_stn": "ntc_id LONG, stn_name TEXT(30), sat_name TEXT(30), long_nom SINGLE, "
    "long_deg SHORT, long_min SHORT, long_sec SHORT, long_ew TEXT(1), long_dec SINGLE, "
    "lat_deg SHORT, lat_min SHORT, lat_sec SHORT, lat_ns TEXT(1), lat_dec SINGLE, elev_min SINGLE, ant_alt SHORT",
    "hor_elev": "ntc_id LONG, azm SINGLE, elev_ang SINGLE, hor_dist SINGLE",
    "e_ant_elev": "ntc_id LONG, azm SINGLE, elev_ang SINGLE",
    "e_ant": "ntc_id LONG, beam_name TEXT(8), emi_rcp TEXT(1), gain SINGLE, pattern_id LONG, ant_diam SINGLE",
    "ant_type": "pattern_id LONG, emi_rcp TEXT(1), pattern TEXT(12), apl_name TEXT(12), "
    "coefa SINGLE, coefb SINGLE, coefc SINGLE, coefd SINGLE, phi1 SINGLE, d_upd DATETIME",
    "geo": "ntc_id LONG, sat_name TEXT(30), inclin_exc SINGLE",
    "grp": "grp_id LONG, ntc_id LONG, emi_rcp TEXT(1), beam_name TEXT(8), bdwdth DOUBLE, freq_min DOUBLE, "
    "freq_max DOUBLE, noise_t LONG, d_inuse DATETIME",
    "assgn": "grp_id LONG, freq_sym TEXT(1), freq_assgn DOUBLE, freq_mhz DOUBLE",
    "srv_cls": "grp_id LONG, stn_cls TEXT(2)",
    "emiss": "grp_id LONG, design_emi TEXT(9), pep_max SINGLE, pwr_ds_max SINGLE",
}
MARKED_DATE = datetime.datetime(2015, 10, 1)
MARKED_DATE_DAYS = 42278.0  # Access counts days from 30 December 1899.


def malta():
    """The Malta example. A notice has one satellite, so its two links are two notices."""
    site = {"stn_name": "Malta", "lat_deg": 35, "lat_min": 55, "lat_sec": 48, "lat_ns": "N", "ctry": "MLT"}
    site |= {"long_deg": 14, "long_min": 26, "long_sec": 24, "long_ew": "E"}
    return {
        "notice": [{"ntc_id": number, "ntc_type": "S", "adm": "MLT"} for number in (1, 2)],
        "e_stn": [{**site, "ntc_id": 1, "long_nom": -18}, {**site, "ntc_id": 2, "long_nom": -1}],
        "hor_elev": [{"ntc_id": number, "azm": azm, "elev_ang": 0} for number in (1, 2) for azm in (0, 120, 240)],
        "e_ant": [
            {"ntc_id": 1, "beam_name": "UP", "emi_rcp": "E", "gain": 58.5, "pattern_id": 7},
            {"ntc_id": 2, "beam_name": "DOWN", "emi_rcp": "R", "gain": 59.3},
        ],
        "ant_type": [
            {"pattern_id": 7, "emi_rcp": "R", "pattern": "AP7", "apl_name": "APERR_012V01", "d_upd": MARKED_DATE}
        ],
        "grp": [
            {"grp_id": 11, "ntc_id": 1, "emi_rcp": "E", "beam_name": "UP", "freq_min": 8025, "freq_max": 8350},
            {"grp_id": 21, "ntc_id": 2, "emi_rcp": "R", "beam_name": "DOWN", "bdwdth": 100_000, "noise_t": 100},
        ],
        "assgn": [
            {"grp_id": 21, "freq_sym": "G", "freq_assgn": 3.75},
            {"grp_id": 21, "freq_sym": "M", "freq_assgn": 4150},
        ],
        "srv_cls": [{"grp_id": 11, "stn_cls": "TC"}, {"grp_id": 21, "stn_cls": "TC"}],
        "emiss": [
            {"grp_id": 11, "design_emi": "36M0G7W--", "pwr_ds_max": -40.1},
            {"grp_id": 11, "design_emi": "64K0G1E--", "pwr_ds_max": -32},
            {"grp_id": 21, "design_emi": "36M0G7W--"},
        ],
    }


def write_filing(path, tables, version=9):
    schema, tables = dict(SCHEMA), dict(tables)
    if version == 9:
        schema["e_stn"] += ", ctry TEXT(3)"
    else:
        schema["es_ctry"] = "ntc_id LONG, ctry TEXT(3)"
        tables.setdefault("es_ctry", [{"ntc_id": row["ntc_id"], "ctry": row["ctry"]} for row in tables["e_stn"]])
        tables["e_stn"] = [{key: value for key, value in row.items() if key != "ctry"} for row in tables["e_stn"]]
    msaccessdb.create(str(path))
    database = AccessDatabase(path)
    for name, columns in schema.items():
        database.execute(f"CREATE TABLE {name} ({columns})")
        for row in tables.get(name, ()):
            database.table(name).insert_row(row)
    database.save(path)
    return path
