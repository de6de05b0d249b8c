"""CSV and TSV. The work is done in `reading.tables`, whose modules are imported only as they are needed."""

from automotif.reading.formats.text_file import TextFile
from automotif.reading.records import Records


def read(file: TextFile) -> Records | None:
    return _without_column(file) if file.request.column is None else _column(file)


def _column(file: TextFile) -> Records:
    from automotif.reading.tables.columns import chosen_columns, column_records, with_labels
    from automotif.reading.tables.delimited import DelimitedTable

    table = DelimitedTable.of(file)
    records = column_records(table, chosen_columns(table, file.request)[0], file.request)
    return with_labels(records, table, file.request)


def _without_column(file: TextFile) -> Records | None:
    """Read a table of names and molecules, which needs no --column, and refuse any other table."""
    alphabet = file.request.alphabet
    if alphabet == "tokens" and not any(sign in file.head for sign in '\t,;|"'):
        return None
    from automotif.reading.tables.table_sniffer import refuse_table, tight_separators

    if alphabet != "tokens" and not file.request.takes_lines_as_they_are:
        for separator in tight_separators(file.head):
            from automotif.reading.tables import headerless

            if records := headerless.parse(file, separator):
                return records
    refuse_table(file.head, file.source, alphabet)
    return None
