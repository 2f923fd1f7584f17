"""One module for each format, and here what nearly all of them are written with."""

from roadplume.readers.assemble import Invalid, assemble
from roadplume.readers.proposals import propose
from roadplume.readers.recording import Proposal, Recording
from roadplume.readers.source import Source
from roadplume.readers.table import read_table

__all__ = ["Invalid", "Proposal", "Recording", "Source", "assemble", "propose", "read_table"]
