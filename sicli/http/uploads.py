"""Turns a request's uploaded files into attachments or a catalog update."""

from collections.abc import Iterable

from werkzeug.datastructures import FileStorage

from catalogs.updates import CatalogUpdate
from sicli.common import scratch
from sicli.filing.attachments import Attachment
from validators.catalog_import.files import read_catalog_files


def attachments(files: Iterable[FileStorage]) -> list[Attachment]:
    """A browser sends a nameless, empty part for a file field that was left blank."""
    given = (Attachment(file.filename, file.stream) for file in files)
    return [file for file in given if file.given_name or file.size]


def catalog_update(files: Iterable[Attachment]) -> CatalogUpdate:
    with scratch.folder() as folder:
        copies = []
        for position, file in enumerate(files):
            copies.append((file.name, folder / str(position)))
            with copies[-1][1].open("wb") as copy:
                copy.writelines(file.pieces())
        return read_catalog_files(copies)
