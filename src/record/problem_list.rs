//! Lists of mate problems with a name beside each SFEN, as a spreadsheet saves them.

use std::collections::VecDeque;
use std::io::{self, Read};

use super::builder::GameText;
use super::{Game, usi_line};
use crate::platform::{LineError, Lines};

/// The most text that one row may have.
const LONGEST_ROW: usize = 64 << 10;
/// A line is not followed beyond this in search of its end.
const LONGEST_SKIPPED: usize = 16 << 20;
/// The most lines that the line breaks in quoted cells may spread a row over.
const MOST_LINES_IN_ROW: usize = 8;
/// How many lines are looked at, to tell a list from a game file.
const OPENING_LINES: usize = 20;
const SEPARATORS: [char; 3] = ['\t', ',', ';'];
/// Headings of the column of names, the likeliest first.
const NAME_HEADINGS: [&str; 10] =
    ["name", "名前", "作品名", "問題名", "題名", "名称", "title", "タイトル", "作品", "id"];
const SFEN_HEADINGS: [&str; 4] = ["sfen", "position", "局面", "盤面"];

/// One row of a list.
#[derive(Debug)]
pub struct ListedProblem {
    pub line: usize,
    pub name: Option<String>,
    /// The position, and any moves that follow it in its cell.
    pub game: Game,
}

/// The problems of a list, read one at a time. A bad row does not keep the later ones from being read.
pub struct ProblemList<'a> {
    lines: Lines<'a>,
    /// Lines that were read in search of a closing quote.
    ahead: VecDeque<String>,
    number: usize,
    has_ended: bool,
    /// Whether a row with an SFEN has been seen. Rows before that may be a title and a header.
    has_begun: bool,
    /// The header's cells, in lower case.
    header: Vec<String>,
    /// Doubts about the rows before the first problem, which go out with it.
    warnings: Vec<LineError>,
}

/// Keeps what is read through it.
struct Recording<R> {
    input: R,
    bytes: Vec<u8>,
}

impl<R: Read> Read for Recording<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.bytes.extend_from_slice(&buffer[..count]);
        Ok(count)
    }
}

/// Whether a cell is meant for a position, even a broken one. A date or a web address is not.
fn is_position(cell: &str) -> bool {
    let is_board = |word: &str| word.matches('/').count() >= 4 && !word.contains("://");
    let words: Vec<&str> = cell.split_whitespace().collect();
    words.iter().any(|word| is_board(word))
        || matches!(words[..], ["startpos", ..] | ["position", "startpos", ..])
        || words.windows(2).any(|pair| pair[0].matches('/').count() >= 2 && matches!(pair[1], "b" | "w"))
}

/// The cells of a row, or none if a quote is left open.
fn split(row: &str, separator: char) -> Option<Vec<String>> {
    // No line holds a return, so one can end the record. An open quote takes in the record that is added after it.
    let text = format!("{row}\r.");
    let mut reader = csv::ReaderBuilder::new();
    reader
        .delimiter(separator as u8)
        .has_headers(false)
        .flexible(true)
        .terminator(csv::Terminator::Any(b'\r'));
    let records: Vec<_> =
        reader.from_reader(text.as_bytes()).into_records().collect::<Result<_, _>>().ok()?;
    let [record, _] = &records[..] else { return row.is_empty().then(|| vec![String::new()]) };
    // People type a space after a separator, and a quote that does not open its cell is left in it.
    let unquoted = |cell: &str| match cell.trim().strip_prefix('"') {
        Some(rest) if cell.starts_with(' ') => rest.strip_suffix('"').map(|text| text.trim().to_owned()),
        _ => Some(cell.trim().to_owned()),
    };
    record.iter().map(unquoted).collect()
}

/// The cells of a row, or none if a quote is left open. A name may hold one separator while another parts the cells,
/// so the right one is that which sets the SFEN apart.
fn cells(row: &str) -> Option<Vec<String>> {
    let splits = SEPARATORS.map(|separator| split(row, separator));
    let sets_apart =
        |cells: &&Vec<String>| cells.iter().any(|cell| is_position(cell) && !cell.contains(SEPARATORS));
    if let Some(cells) = splits.iter().flatten().find(sets_apart) {
        return Some(cells.clone());
    }
    splits.into_iter().collect::<Option<Vec<_>>>()?.into_iter().rev().max_by_key(Vec::len)
}

/// A name such as `#12` is no comment.
fn is_comment(row: &str) -> bool {
    let row = row.trim_start();
    let is_named = || cells(row).is_some_and(|cells| cells.iter().skip(1).any(|cell| is_position(cell)));
    row.starts_with("# ") || (row.starts_with('#') && !is_named())
}

fn is_header(cells: &[String]) -> bool {
    let is_heading = |cell: String| NAME_HEADINGS.contains(&&*cell) || SFEN_HEADINGS.contains(&&*cell);
    cells.iter().map(|cell| cell.to_lowercase()).any(is_heading)
}

impl<'a> ProblemList<'a> {
    /// The endings of the names of lists.
    pub const EXTENSIONS: [&'static str; 2] = ["tsv", "csv"];

    pub fn new(input: impl Read + 'a) -> io::Result<Self> {
        let (ahead, header, warnings) = Default::default();
        let lines = Lines::new(input)?;
        Ok(Self { lines, ahead, number: 0, has_ended: false, has_begun: false, header, warnings })
    }

    /// Whether `input` opens as a list does, and not as a game file or bare SFEN lines. The input comes back whole.
    pub fn detect<R: Read>(input: R) -> io::Result<(bool, impl Read + use<R>)> {
        let mut recording = Recording { input, bytes: Vec::new() };
        let (mut lines, mut line, mut is_list) = (Lines::new(&mut recording)?, String::new(), false);
        let mut is_headed = false;
        for _ in 0..OPENING_LINES {
            // Only JKF opens with a brace, and its strings may hold anything.
            if is_list || !lines.read(&mut line, LONGEST_ROW)? || line.trim_start().starts_with('{') {
                break;
            }
            // So may the comments of KIF and CSA, and their headers.
            let is_remark =
                line.starts_with(['*', '\'', '$', '&']) || line.starts_with("備考：") || is_comment(&line);
            let cells = cells(&line).filter(|_| !is_remark).unwrap_or_default();
            let has_position = cells.iter().any(|cell| is_position(cell) && !cell.contains(['：', ':']));
            is_list = has_position && (is_headed || cells.len() > 1 || line.starts_with('"'));
            is_headed |= is_header(&cells);
        }
        drop(lines);
        Ok((is_list, io::Cursor::new(recording.bytes).chain(recording.input)))
    }

    /// Reads on until `count` lines are in hand. Returns false if there are not so many.
    fn read_ahead(&mut self, count: usize) -> Result<bool, String> {
        while self.ahead.len() < count && !self.has_ended {
            let mut line = String::new();
            let more = self.lines.read(&mut line, LONGEST_SKIPPED);
            self.has_ended = !matches!(more, Ok(true)) || line.len() > LONGEST_SKIPPED;
            if line.len() > LONGEST_SKIPPED {
                return Err(format!("a line has over {} MB, so the rest is not read", LONGEST_SKIPPED >> 20));
            } else if more.map_err(|error| error.to_string())? {
                self.ahead.push_back(line);
            }
        }
        Ok(self.ahead.len() >= count)
    }

    /// The cells of the row that starts with `row`, which takes in the next lines if a quoted cell does.
    fn row_cells(&mut self, mut row: String) -> Result<Vec<String>, String> {
        for taken in 0..MOST_LINES_IN_ROW {
            if row.len() > LONGEST_ROW {
                return Err(format!("a row may have {} KB of text", LONGEST_ROW >> 10));
            } else if let Some(cells) = cells(&row) {
                // A stray quote must not swallow the rows after it.
                if taken > 0 && cells.iter().any(|cell| cell.contains('\n') && is_position(cell)) {
                    break;
                }
                self.ahead.drain(..taken);
                self.number += taken;
                return Ok(cells);
            } else if !self.read_ahead(taken + 1)? {
                break;
            }
            row = format!("{row}\n{}", self.ahead[taken]);
        }
        Err("a quote (\") is not closed, or has a space before it".to_owned())
    }

    /// The name in a row whose SFEN is in `column`: under the header's heading for it, or else the first that is not
    /// a mere number.
    fn name(&mut self, cells: &[String], column: usize) -> Result<Option<String>, String> {
        let width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        if self.header.len() > 1 && width > self.header.len() {
            let headings = self.header.len();
            return Err(format!(
                "there are {width} cells under {headings} headings; quote a name that has a separator"
            ));
        }
        let headed = NAME_HEADINGS.iter().find_map(|name| self.header.iter().position(|cell| cell == name));
        let name = if let Some(headed) = headed.filter(|&headed| headed != column) {
            cells.get(headed)
        } else {
            let others = cells.iter().filter(|cell| !cell.is_empty() && !is_position(cell));
            let (numbers, words): (Vec<_>, Vec<_>) =
                others.partition(|cell| cell.chars().all(char::is_numeric));
            if let [first, _, ..] = words[..]
                && !self.has_begun
            {
                let doubt =
                    format!("'{first}' is taken for the name; head another column 'name' to use that");
                self.warnings.push(LineError::new(self.number, &doubt));
            }
            words.first().or(numbers.first()).copied()
        };
        let Some(name) = name.filter(|name| !name.is_empty()) else { return Ok(None) };
        if name.contains(char::REPLACEMENT_CHARACTER) {
            return Err("the name is not in UTF-8, UTF-16 or Shift JIS; save the list as UTF-8".to_owned());
        }
        Ok(Some(name.replace(char::is_control, " ").trim().to_owned()))
    }

    /// None for a row that holds no problem and need not.
    fn read_row(&mut self, row: String, line: usize) -> Result<Option<ListedProblem>, LineError> {
        let fault = |cause: String| LineError::new(line, &cause);
        if row.len() <= LONGEST_ROW && is_comment(&row) {
            return Ok(None);
        }
        let cells = self.row_cells(row).map_err(fault)?;
        let columns: Vec<usize> = (0..cells.len()).filter(|&column| is_position(&cells[column])).collect();
        let column = match columns[..] {
            [column] => column,
            [] => return self.skip(&cells, line).map(|()| None),
            _ => return Err(fault("there is more than one SFEN; give each its own row".to_owned())),
        };
        let name = self.name(&cells, column);
        self.has_begun = true;
        let name = name.map_err(fault)?;
        let mut game =
            usi_line::read(GameText { text: &cells[column], first_line: line, is_open_ended: false })?;
        game.warnings.append(&mut self.warnings);
        Ok(Some(ListedProblem { line, name, game }))
    }

    /// Deals with a row that has no SFEN.
    fn skip(&mut self, cells: &[String], line: usize) -> Result<(), LineError> {
        let lower: Vec<String> = cells.iter().map(|cell| cell.to_lowercase()).collect();
        let is_blank = cells.iter().all(String::is_empty) || lower[0].starts_with("sep=");
        if is_blank || lower == self.header {
            return Ok(());
        } else if !self.has_begun && is_header(cells) {
            self.header = lower;
        } else if !self.has_begun && self.header.is_empty() && line <= OPENING_LINES {
            self.warnings.push(LineError::new(line, "there is no SFEN, so this is taken for a heading"));
        } else {
            return Err(LineError::new(line, "there is no SFEN in this row"));
        }
        Ok(())
    }
}

impl Iterator for ProblemList<'_> {
    type Item = Result<ListedProblem, LineError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Err(cause) = self.read_ahead(1) {
                return Some(Err(LineError::new(self.number + 1, &cause)));
            }
            let row = self.ahead.pop_front()?;
            self.number += 1;
            if let Some(problem) = self.read_row(row, self.number).transpose() {
                return Some(problem);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SFEN: &str = "8k/9/7G1/9/9/9/9/9/9 b G 1";

    /// Each row's name, or its fault.
    fn read(bytes: &[u8]) -> Vec<String> {
        let describe = |row: Result<ListedProblem, LineError>| match row {
            Ok(row) => {
                assert_eq!(row.game.start.to_string(), SFEN);
                row.name.unwrap_or_default()
            }
            Err(fault) => fault.to_string(),
        };
        ProblemList::new(bytes).unwrap().map(describe).collect()
    }

    /// `@` stands for the SFEN.
    fn rows(text: &str) -> Vec<String> {
        read(text.replace('@', SFEN).as_bytes())
    }

    fn is_list(text: &str) -> bool {
        let (text, mut kept) = (text.replace('@', SFEN), String::new());
        let (is_list, mut input) = ProblemList::detect(text.as_bytes()).unwrap();
        input.read_to_string(&mut kept).unwrap();
        assert_eq!(kept, text);
        is_list
    }

    #[test]
    fn the_name_is_found_in_any_layout() {
        for (text, name) in [
            ("一番\t@", "一番"),
            ("@\t一番", "一番"),
            ("@,12", "12"),
            ("#12,sfen @", "#12"),
            ("a, b\tposition sfen @\t\t", "a, b"),
            ("a, b;@", "a, b"),
            ("\"a, \"\"b\"\"\" , \"@\"", "a, \"b\""),
            ("\"two\nlines\",@", "two lines"),
            ("5\" a, \"@\"", "5\" a"),
            ("\"\"\"a\"\"\",@", "\"a\""),
            ("name,\"two\nlines\",sfen\na,b,@", "a"),
            ("2024/1/2,@", "2024/1/2"),
            ("7,一番,@,33", "一番"),
            ("sep=,\n作品集,,\n,,\n作者,SFEN,作品名\n看寿,@,一番\n,,\n", "一番"),
            ("# a remark, @\nName,SFEN\n,@", ""),
            ("sfen\n@", ""),
        ] {
            assert_eq!(rows(text), [name], "{text}");
            assert!(is_list(text), "{text}");
        }
    }

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_rows() {
        for ending in ["\n", "\r\n", "\r"] {
            let text = ["名前\t局面", &format!("図巧\t{SFEN}"), &format!("無双\t{SFEN}")].join(ending);
            let marked = format!("\u{feff}{text}");
            let wide = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
            let legacy = encoding_rs::SHIFT_JIS.encode(&text).0;
            for bytes in [
                text.as_bytes(),
                marked.as_bytes(),
                &legacy,
                &wide(u16::to_le_bytes),
                &wide(u16::to_be_bytes),
            ] {
                assert_eq!(read(bytes), ["図巧", "無双"]);
                assert!(ProblemList::detect(bytes).unwrap().0);
            }
        }
    }

    #[test]
    fn a_bad_row_is_named_and_costs_only_itself() {
        let long = "x".repeat(LONGEST_ROW);
        for (row, cause) in [
            ("b,8k/9/9 b - 1", "3 ranks"),
            ("b,", "no SFEN"),
            ("@,@", "more than one SFEN"),
            ("\"b,@", "not closed"),
            ("@, \"b, c\"", "a space before it"),
            ("b,c,@", "3 cells under 2 headings"),
            ("\u{fffd},@", "save the list as UTF-8"),
            (&format!("{long},@"), "64 KB"),
        ] {
            let rows = rows(&format!("name,sfen\na,@\n{row}\n\"c\",@\nd,@"));
            assert!(rows[1].starts_with("line 3: ") && rows[1].contains(cause), "{}", rows[1]);
            assert_eq!([&rows[..1], &rows[2..]].concat(), ["a", "c", "d"]);
        }
    }

    #[test]
    fn a_guess_gets_a_warning() {
        for (text, doubt) in
            [("a,\nb,@", "line 1: there is no SFEN"), ("a,b,@", "line 1: 'a' is taken for the name")]
        {
            let text = text.replace('@', SFEN);
            let row = ProblemList::new(text.as_bytes()).unwrap().next().unwrap().unwrap();
            assert!(row.game.warnings[0].to_string().starts_with(doubt), "{:?}", row.game.warnings);
        }
    }

    #[test]
    fn game_files_and_bare_lines_are_not_lists() {
        for text in [
            "",
            "@\n@",
            "startpos moves 7g7f",
            "{\n\"a\",\"@\"}",
            "V2.2\n'a,@\n+7776FU,T1",
            "*a,@",
            "備考：a,@",
        ] {
            assert!(!is_list(text), "{text}");
        }
    }
}
