// The build loads each of these on its first call, so that a run on plain text does not pay for them: scripts/build.js.
export { readHtmlWorkbook } from "./html-workbook.js";
export { readJson } from "./json.js";
export { readParquet } from "./parquet.js";
export { readXls } from "./xls.js";
export { readXlsx } from "./xlsx.js";
export { readXmlWorkbook } from "./xml-workbook.js";
