"""The plan folder: volumes, report, sheets and hand-over files."""
