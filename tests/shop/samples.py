"""Small tool libraries in each format."""

import io
import json
import zipfile


def fusion_tool(kind, geometry, unit="millimeters", number=1, **more):
    return {"type": kind, "unit": unit, "geometry": geometry, "post-process": {"number": number}, **more}


def segment(height, lower, upper):
    return {"height": height, "lower-diameter": lower, "upper-diameter": upper}


def zipped(name, content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def workbook(sheets):
    from openpyxl import Workbook

    book, buffer = Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


INCH_HOLDER = {"unit": "inches", "description": "ER16", "segments": [segment(2, 1, 1), segment(1, 2.5, 2.5)]}
FUSION = {
    "version": 26,
    "data": [
        fusion_tool("flat end mill", {"DC": 5.999999999999999, "LCF": 13, "LB": 25, "SFDM": 6}, holder=INCH_HOLDER),
        fusion_tool("drill", {"DC": 0.25, "LCF": 2, "LB": 2.5, "OAL": 4, "SIG": 135, "NOF": 1}, "inches"),
        fusion_tool("dovetail mill", {"DC": 20, "LCF": 5, "LB": 30, "TA": 45, "SFDM": 8}, number=3),
        fusion_tool("tap right hand", {"DC": 6, "LB": 30, "TP": 1}, number=4, description="M6 forming tap"),
        fusion_tool("turning boring", {"RE": 0.4, "SC": "D", "INSD": 7}, holder={"W": 16, "CW": 11, "OAL": 200}),
        {"type": "holder", **INCH_HOLDER},
    ],
}
FUSION_CSV = """\
"Index (tool_index)","Preset (preset_name)","Typ (tool_type)","Unit (tool_unit)","Diameter (tool_diameter)",\
"Number (tool_number)","Body Length (tool_bodyLength)","Holder Segments (holder_segments)","CSV_TOOLS_VERSION_1"
1,"Brass","ball end mill","inches",0.25,5,1,"H0.5 U1 L0.75; H1 U1.25 L1.25"
1,"Steel","ball end mill","inches",0.25,5,1,"H0.5 U1 L0.75; H1 U1.25 L1.25"
2,"Steel","drill","millimeters",3,6,30,""
"""
FREECAD_BIT = json.dumps(
    {
        "name": "Torus",
        "shape": "bullnose.fcstd",
        "parameter": {"Diameter": "6,0 mm", "FlatRadius": "2,0 mm", "Length": '2.000 "', "Flutes": "0"},
        "attribute": {"btl-stickout": "2 cm"},
    }
)
LINUXCNC = """\
T1 P1 Z+0.5 D0.25 ;1/4" end mill
P2 T2 Z D0.002 ;3/8" ball end
T3 P3 D0.201 ;drill
T4 P4 D0.5 ;
T10001 P5 X0.001
"""
SHEET = """\
Number,Name,Type,Diameter (mm),Flute length,Stick out,Corner radius
1,Schaftfräser,end mill,6,13.5,22,
2,Long,bull nose,12,26,45.5,1.5
3,Pilot,drill,3.175,30,36,
"""
RHINOCAM = """\
Version: 2023.000000

ToolType,Name,Type,Tool #,Holder Name:,Shank Diameter,Shoulder Diameter,Diameter,Taper Angle,Flute Length,Total Length
MILL,Cone,VEE,4, Slim,12.0,12.0,0.0,45.0,6.0,90.0

ToolType,Name,Type,Tool #,Diameter,Total Length
DRILL,Tap1,CENTER DRILL,15,12.0,90.0

Holder Name:,Slim
Segments:,1
 ,Diameter,Length,Taper Angle
 ,30.0,45.0,0.0
"""
