//! Converts the sources of a record that are in a code page such as GBK, for the report to show.

use faultline_coordinator::CodePage;
use faultline_reports::{Location, Record};

pub fn convert_sources(record: &mut Record) {
    for source in &mut record.sources {
        let Some(page) = CodePage::of(&source.text) else { continue };
        let text = source.text.replace("\r\n", "\n");
        let lines: Vec<&str> = text.split(['\n', '\r']).collect();
        // Columns count characters, and one may have been read as two.
        let column = |line: u32, column: u32| {
            let (line, before) =
                (lines.get(line.checked_sub(1)? as usize)?, column.checked_sub(1)?);
            let before: String = line.chars().take(before as usize).collect();
            Some(page.convert(&before).chars().count() as u32 + 1)
        };
        let convert = |at: &mut Location, new: Option<&mut String>| {
            if at.file == source.file {
                at.column = column(at.line, at.column).unwrap_or(at.column);
                at.end_column = column(at.end_line, at.end_column).unwrap_or(at.end_column);
                new.into_iter().chain([&mut at.text]).for_each(|text| *text = page.convert(text));
            }
        };
        for diagnosis in &mut record.diagnoses {
            let mut repair = diagnosis.repair.iter_mut().flatten();
            diagnosis.locations.iter_mut().for_each(|at| convert(at, repair.next()));
            for edit in &mut diagnosis.edits {
                convert(&mut edit.location, Some(&mut edit.replacement));
            }
        }
        source.text = page.convert(&source.text).into();
    }
}
