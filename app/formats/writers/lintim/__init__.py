"""A LinTim line concept, alone or with the dataset whose numbers it uses."""

from app.formats.writers.lintim.concept import write_line_concept
from app.formats.writers.lintim.dataset import write_dataset

__all__ = ["write_dataset", "write_line_concept"]
