"""`capp job`: a starter job file for a part."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from capp.errors import InputError


def register(app: typer.Typer) -> None:
    @app.command()
    def job(
        part: Annotated[Path, typer.Argument(help="A CAD file.")],
        output: Annotated[Path, typer.Option("--output", "-o", help="The job file to write.")] = Path("job.yaml"),
        solid: Annotated[int | None, typer.Option(help="Which solid of a file with several, from 1.")] = None,
    ) -> None:
        """Write a starter job file that lists the part's features."""
        from capp.files.writing import write_atomically
        from capp.geometry.cad.reading import read_part
        from capp.job.starter import starter_job
        from capp.recognition.pmi.read import read_pmi
        from capp.recognition.recognise import recognise

        if output.is_file():
            raise InputError("this file exists and is left as it is; name another with -o", output)
        model = read_part(part, solid)
        features = recognise(model)
        write_atomically(output, starter_job(model, features, read_pmi(part, model)))
        print(f"Wrote {output} with {len(features)} features.")
