"""Made-up AGS4 groups of each strength test, with the oddities of real files."""

from tests.support.ags import group, results

QUICK = (
    results("TRIG", "SPEC_REF,TRIG_TYPE,TRIG_COND", "1,UUM,UNDISTURBED", "2,UNC,REMOULDED"),
    results(
        "TRIT",
        "SPEC_REF,TRIT_TESN,TRIT_SDIA,TRIT_CELL,TRIT_DEVF,TRIT_CU,TRIT_MODE",
        *("1,,,,,,", "1,2,,0.2,523,260,", "1,1,104.70,0.1,431,220,Brittle", "2,1,38,0,61,,"),
        units={"TRIT_CELL": "MN/m2", "TRIT_DEVF": "kN/m2"},
    ),
)
EFFECTIVE = (
    results("TREG", "SPEC_REF,TREG_TYPE,TREG_COH,TREG_PHI", "1,CUM,0,30.0", "2,CD,0,15"),
    results(
        "TRET",
        "SPEC_REF,TRET_TESN,TRET_CONP,TRET_CELL,TRET_PWPI,TRET_DEVF,TRET_PWPF",
        *("1,1,100,400,300,120,340", "1,2,200,500,300,240,380", "2,1,50,350,,100,"),
    ),
)
BOX_HEADINGS = ("SPEC_REF,SHBG_PCOH,SHBG_PHI", "SPEC_REF,SHBT_TESN,SHBT_NORM,SHBT_PEAK")
BOX = (
    results("SHBG", BOX_HEADINGS[0], "1,5.0,31.0", "2,5.0,31.0", "3,,", "4,0,45.0"),
    results("SHBT", BOX_HEADINGS[1], "1,1,50,35.0", "2,2,100,65.1", "3,3,200,125", "4,1,50,50.0"),
)
CBR = (
    results("CBRG", "SPEC_REF,CBRG_COND", "1,REMOULDED", "2,REMOULDED", "3,"),
    results(
        "CBRT",
        "SPEC_REF,CBRT_TESN,CBRT_TOP,CBRT_BASE,CBRT_SWEL,CBRT_SKDT",
        *("1,1,4.0,4.4,1.25,4 days", "2,1,2.0,3.0,,Unsoaked", "3,1,120,0.00,,"),
        units={"CBRT_SWEL": "%"},
    ),
)
VANE = results("LVAN", "SPEC_REF,LVAN_VNPK,LVAN_VNRM", "1,30,12", "2,>130,")
ROCK = results(
    "RPLT", "SPEC_REF,RPLT_PLSI,RPLT_PLTF", *(f"{n},{index},A+P" for n, index in enumerate((0.1, 1.0, 2.0, 3.0, 9.9)))
)
SOUNDING = "LOCA_ID,DCPG_DATE,DCPG_TESN,DCPG_DPTH"
DCP = (
    group("DCPG", SOUNDING, "BH1,2026-03-02,1,0.20", "BH1,2026-03-02,2,1.00"),
    group(
        "DCPT",
        f"{SOUNDING},DCPT_CBLO,DCPT_PEN",
        *(f"BH1,2026-03-02,1,0.20,{row}" for row in (",", "1,40", "10,300", "2,70")),
        *(f"BH1,2026-03-02,2,1.00,{row}" for row in ("1,70", "2,50", "3,30")),
    ),
    group(
        "ICBR",
        "LOCA_ID,ICBR_DPTH,ICBR_TESN,ICBR_ICBR,ICBR_TYPE",
        *("BH1,0.20,1,7.0,DCP", "BH1,0.27,1,8.7,DCP", "BH1,0.50,3,3.3,IN SITU CBR"),
    ),
)
GROUPS = (*QUICK, *EFFECTIVE, *BOX, *CBR, VANE, ROCK, *DCP)
