// Package xlsx knows the file formats and nothing of credit risk. It scans the
// cells of a workbook or CSV file, attaches sheets to a workbook, and saves a
// file atomically.
//
// A user's workbook is never loaded into a spreadsheet model and saved again,
// as that loses whatever the model does not know. Its zip entries are copied
// as they are, and text is spliced into the few parts that list sheets and
// styles.
package xlsx
