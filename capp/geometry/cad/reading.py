"""A CAD file as a part."""

from __future__ import annotations

from pathlib import Path

from OCP.IFSelect import IFSelect_RetDone
from OCP.Message import Message
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_SOLID

from capp.errors import InputError
from capp.geometry.cad.describe import part_from_shape
from capp.geometry.cad.topology import explore
from capp.geometry.part import Part


def read_part(path: Path, solid: int | None = None) -> Part:
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    reader = STEPControl_Reader()
    if reader.ReadFile(str(path)) != IFSelect_RetDone or not reader.TransferRoots():
        raise InputError("this is not a readable STEP file", path)
    solids = explore(reader.OneShape(), TopAbs_SOLID)
    if not solids:
        raise InputError("it holds no solid", path)
    return part_from_shape(solids[(solid or 1) - 1], Path(path).stem)
