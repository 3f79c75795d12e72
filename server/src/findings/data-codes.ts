const error = (doc: string) => ({ severity: "error", doc }) as const;
const warning = (doc: string) => ({ severity: "warning", doc }) as const;
const info = (doc: string) => ({ severity: "info", doc }) as const;

/** Faults in data files, and in how they join. */
export const DATA_CODES = {
  "file-not-found": error("No file is at that path. Paths are relative to the strategy file."),
  "not-a-file": error("The path names a folder, a device or a pipe. Name a file, or a glob such as prices/*.csv."),
  "file-unreadable": error("The file is locked, forbidden or damaged. Close it elsewhere, or download it again."),
  "file-incomplete": error(
    "The file changed while it was read, or stops inside a row. Let it finish, then save again.",
  ),
  "unsupported-format": error("The file is not a table in text, a workbook, Parquet or JSON. Save it as CSV."),
  "unknown-encoding": warning(
    "The code page of the text is not certain, so names may be garbled. Set `encoding`, or save it as UTF-8.",
  ),
  "no-table": error("No rows of numbers were found. A table has a row for each date and a column for each series."),
  "not-a-history": error("The file lists trades or positions, not prices over time. Download each asset's prices."),
  "unknown-sheet": error("The workbook has no such sheet. The message lists those that it has."),
  "unknown-section": error("No table in the file has that title, or several do. The message lists the titles."),
  "unknown-column": error("The column of values is not there, or cannot be told from the others. Set `column`."),
  "setting-unused": warning("A source's setting does not apply to this file or this kind of data. Remove it."),
  "ragged-row": error("A row has more or fewer cells than the others, so values may be under the wrong name. Mend it."),
  "bad-date": error("A row's date cannot be read. Mend it, or set `dateFormat`."),
  "ambiguous-date": error("The dates read equally well day first and month first. Set `dateFormat`."),
  "conflicting-dates": error("A series has two different values for one date. Remove the wrong row."),
  "bad-number": error("A cell is neither a number nor a known mark for a gap. Mend it, or leave it empty."),
  "ambiguous-decimal": error("A mark, as in 1.234, may be decimal or separate thousands. Set `decimal`."),
  "duplicate-series": error("Two columns or sources give one name. Rename one, or set `name` on its source."),
  "similar-names": warning("A table seems to spell one asset in two ways, which splits it in two. Spell it alike."),
  "little-data": warning(
    "There is only one asset, or there are very few periods. Add files, or use a longer history or window.",
  ),
  "data-left-out": warning("A column or a row could not be used. The message names it and says why."),
  "no-header": warning("The columns have no names, so they are numbered. Add a row of names above the data."),
  "looks-like-one-asset": warning("The columns behave like one asset's open, high, low and close. Set `column`."),
  "looks-like-returns": error("A file under `prices` holds returns. Move it under `returns`."),
  "looks-like-prices": error(
    "A file under `returns` holds prices, cumulative returns or other levels. List levels under `prices`.",
  ),
  "wrong-units": error("The size of the returns does not fit their units. Set `units`."),
  "impossible-value": error("A price is not above zero, a cap is negative, or a loss exceeds 100%. Mend the cell."),
  "unadjusted-prices": warning("The prices may leave out dividends and splits, which another column has. Use that."),
  "price-jump": warning("A price or a return moves as in a split. Use adjusted prices, or list it under `realJumps`."),
  "total-loss": warning("An asset lost 100%, so its later returns are left out. If the cell is wrong, mend it."),
  "stale-prices": warning(
    "A price stays the same, or a return at 0, for long, which understates risk. Check it, or leave the asset out.",
  ),
  "frequency-needed": error("The rows have no dates, or the sources differ in frequency. Set `frequency`."),
  "frequency-too-fine": error("The data has fewer rows than the frequency needs. Choose a longer period."),
  "no-overlap": error("Sources have no period in common, or only some have dates. Use files of the same span."),
  "no-returns": error("The data gives no return. It needs `prices` with at least two periods, or `returns`."),
  "bad-period": error("A period is not written as 2009, 2009-Q4, 2009-12, 2009-12-31 or the label of a row."),
  "empty-range": error("No period lies between `from` and `to`. The message gives the span of the data."),
  "data-hole": warning("Rows or values are missing inside a series. Get the missing rows, or start after them."),
  "period-mismatch": warning("The rows do not line up with the periods. Check the dates, or use daily data."),
  "period-under-way": info("The data, or `to`, stops before the last period ends. The message says how it counts."),
  "values-held": info(
    "A predictor, yield or cap has fewer rows than there are periods. Each holds until the next is due.",
  ),
  "seven-day-data": info("A series has values on weekends. The message says how they are counted."),
} as const;
