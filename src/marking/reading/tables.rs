//! Finds tables, and gives each of their values the labels of its row and its column.

use super::cells::{Line, Style, aligned, chunks, is_rule};
use super::item::{Content, Items, Origin};
use super::key::{Key, Name};
use super::label::{Label, is_block_name};
use super::phrases::{has_a_value, label_at, without_remark};
use crate::ir::Span;
use crate::topics;

/// The titles of a column that says what its rows are about.
const ROW_TITLES: &str =
    "|block|blocks|basic block|b|bb|node|statement|n|question|set|sets|header|region";
const PASS_TITLES: &str = "pass|iteration|iter|round";
/// The titles of a column of values that leave it to the rows to say which set they are.
const VALUE_TITLES: &str = "answer|value|values|definitions|members|contents";
/// The titles of other columns that hold no answers, in the tool's own tables and in common ones.
const OTHER_TITLES: &str = "no|label|statements|instruction|code|number|line|lines|successors|\
    predecessors|succ|pred|definition|expression|first in|variables|facts|kind|equation|copy|meet|\
    transfer|made of|split|entries|copies|variable|transfer function|changed|notes|remarks";

struct Row {
    cells: Vec<String>,
    span: Span,
}

/// The first line of a table, or its first two.
struct Header {
    style: Style,
    titles: Vec<String>,
    /// Where each title begins, in aligned text.
    starts: Vec<usize>,
    /// The titles on a line above, each of which spans several columns.
    upper: Vec<String>,
}

enum Column {
    /// Its cells say which block or which set their row is about.
    Labels,
    Passes,
    /// Its cells name a transfer function and give its formula.
    Functions,
    Values(Label),
    Other,
    Unknown,
}

fn is_among(title: &str, list: &str) -> bool {
    list.split('|').any(|known| known.eq_ignore_ascii_case(title))
}

fn holds_no_answers(title: &str) -> bool {
    let mut of_topics = topics::all_questions().flat_map(|topic| topic.other_columns);
    [ROW_TITLES, PASS_TITLES, VALUE_TITLES, OTHER_TITLES].iter().any(|list| is_among(title, list))
        || of_topics.any(|known| known.eq_ignore_ascii_case(title))
}

/// The label of a row or a column. One letter, or `loop`, is more likely a name in the program.
fn title_label(title: &str) -> Option<Label> {
    let is_name = title.len() == 1 || title == "loop";
    Label::parse(title).filter(|_| !is_name && !holds_no_answers(title)).map(Label::general)
}

fn names_a_set(title: &str) -> bool {
    title_label(title).is_some_and(|label| label.name.is_some() && label.subject.is_none())
}

fn is_gap(line: &str) -> bool {
    line.trim_matches([' ', '\t', ',', ';']).is_empty()
}

/// Reads the table that begins at the first line, and returns how many lines it has.
pub(super) fn read(lines: &[Line<'_>], items: &mut Items) -> Option<usize> {
    let mut styles = Style::ALL.into_iter().filter(|style| style.fits(lines[0].text));
    if let Some(taken) = styles.clone().find_map(|style| read_own(style, lines, items)) {
        return Some(taken);
    }
    let (header, mut taken) = styles.find_map(|style| {
        Header::of_two_lines(style, lines).or_else(|| Some((Header::at(style, lines)?, 1)))
    })?;
    // The rows of the tool's working begin like answers.
    if ["equation", "meet", "transfer", "copy"].contains(&header.titles[0].as_str()) {
        return Some(until_blank(lines));
    }
    let (rows, row_lines) = header.rows(&lines[taken..]);
    taken += row_lines;
    header.place(&rows, items);
    Some(taken)
}

fn until_blank(lines: &[Line<'_>]) -> usize {
    lines.iter().take_while(|line| !line.text.trim().is_empty()).count()
}

/// The same as [`read`], for a table that its topic reads itself.
fn read_own(style: Style, lines: &[Line<'_>], items: &mut Items) -> Option<usize> {
    let titles = style.cells(lines[0].text);
    let (topic, table) = topics::all_questions().find_map(|topic| {
        Some((topic, topic.own_tables.iter().find(|table| titles == table.titles)?))
    })?;
    let Some(answers) = table.answers else { return Some(until_blank(lines)) };
    let starts = chunks(lines[0].text).map(|(start, _)| start).collect();
    let (rows, taken) = Header { style, titles, starts, upper: Vec::new() }.rows(&lines[1..]);
    let mut cells = Vec::from_iter(rows.into_iter().map(|row| row.cells));
    cells.iter_mut().for_each(|row| row.resize(table.titles.len(), String::new()));
    for (form, subject, value) in answers(&cells) {
        items.answer(Key::new(Name::Form(topic, form), &subject), &value);
    }
    Some(1 + taken)
}

impl Header {
    /// The header on the first line, if that is one.
    fn at(style: Style, lines: &[Line<'_>]) -> Option<Self> {
        let mut titles = style.cells(lines[0].text);
        if titles.is_empty() || titles.iter().any(|title| title.contains(['=', '{', '∅'])) {
            return None;
        }
        let mut starts: Vec<_> = chunks(lines[0].text).map(|(start, _)| start).collect();
        if style == Style::Aligned && titles.len() == 1 && !holds_no_answers(&titles[0]) {
            // Single spaces part the titles of a header that no label or heading could be.
            Label::parse(&titles[0]).is_none().then_some(())?;
            titles = titles[0].split(' ').map(String::from).collect();
            titles
                .iter()
                .all(|title| holds_no_answers(title) || names_a_set(title))
                .then_some(())?;
            starts.clear();
        }
        let second = lines[1..].iter().take(2).find(|line| !is_rule(line.text));
        let first_row = second.map_or(Vec::new(), |line| style.cells(line.text));
        let is_pass = |title: &String| title_label(title).is_some_and(|it| it.subject.is_none());
        let labels_columns = titles.len() > 1
            && titles.iter().any(is_pass)
            && title_label(&titles[0]).is_none_or(|label| label.subject.is_none())
            && titles[1..].iter().all(|title| !has_a_value(title) || title_label(title).is_some());
        // The titles are blocks, and each row begins with its set.
        let labels_rows = !labels_columns
            && first_row.len() > 1
            && (titles.len()..=titles.len() + 1).contains(&first_row.len())
            && names_a_set(&first_row[0])
            && !first_row[1].starts_with(['=', ':'])
            && !names_a_set(&titles[0]);
        let has_known_titles = titles.iter().all(|title| holds_no_answers(title));
        (labels_columns || labels_rows || has_known_titles).then_some(())?;
        let says_where_rows_are_named = titles.iter().any(|title| is_among(title, ROW_TITLES));
        if labels_columns && is_pass(&titles[0]) && !says_where_rows_are_named
            || labels_rows && first_row.len() > titles.len()
        {
            // The corner of the table is missing. With only the titles of sets, this may be a row.
            titles
                .iter()
                .all(|title| labels_rows || title_label(title).is_some() || holds_no_answers(title))
                .then_some(())?;
            titles.insert(0, String::new());
            starts.insert(0, 0);
        }
        Some(Self { style, titles, starts, upper: Vec::new() })
    }

    /// A line of passes or of blocks over a line of sets, and how many lines the two take.
    fn of_two_lines(style: Style, lines: &[Line<'_>]) -> Option<(Self, usize)> {
        let mut upper = style.cells(lines[0].text);
        let is_over_sets = |title: &String| title_label(title).is_some_and(|it| it.name.is_none());
        let is_upper = upper.iter().filter(|title| is_over_sets(title)).count() > 1
            && upper
                .iter()
                .all(|title| is_over_sets(title) || holds_no_answers(title) || names_a_set(title));
        is_upper.then_some(())?;
        let second = 1 + lines[1..].iter().take(2).position(|line| !is_rule(line.text))?;
        let mut header = Self::at(style, &lines[second..])?;
        let set_columns = header.titles.iter().filter(|title| names_a_set(title)).count();
        (set_columns > 1).then_some(())?;
        if upper.len() != header.titles.len() {
            // Aligned text has no empty cells, so the columns are shared out evenly, from the right.
            upper.retain(is_over_sets);
            let each = (set_columns / upper.len()).max(1);
            upper = upper.iter().flat_map(|title| vec![title.clone(); each]).collect();
            upper.splice(..0, vec![String::new(); header.titles.len().checked_sub(upper.len())?]);
        }
        for (at, title) in header.titles.iter_mut().enumerate() {
            if title.is_empty() {
                *title = std::mem::take(&mut upper[at]);
            } else if at > 0 && upper[at].is_empty() {
                upper[at] = upper[at - 1].clone();
            }
        }
        Some((Self { upper, ..header }, second + 1))
    }

    /// The rows at the start of `lines`, and how many lines they take.
    fn rows(&self, lines: &[Line<'_>]) -> (Vec<Row>, usize) {
        let (style, columns) = (self.style, self.titles.len());
        let begins_table = |at: usize| {
            let cells = style.cells(lines[at].text);
            let is_title = |cell: &String| {
                holds_no_answers(cell) || title_label(cell).is_some_and(|it| it.subject.is_none())
            };
            let is_over_blocks = cells.len() > 2
                && holds_no_answers(&cells[0])
                && cells[1..].iter().all(|cell| is_block_name(cell));
            (is_over_blocks
                || cells.iter().filter(|cell| !cell.is_empty()).count() > 1
                    && cells.iter().all(is_title))
                && Self::at(style, &lines[at..]).is_some()
        };
        let mut rows = Vec::<Row>::new();
        let mut taken = 0;
        while let Some(line) = lines.get(taken) {
            let mut text = line.text.to_string();
            if is_gap(&text) {
                // A spreadsheet leaves empty rows within a table, which the same cells follow.
                let gap = lines[taken..].iter().take_while(|line| is_gap(line.text)).count();
                let next = lines.get(taken + gap).map_or(Vec::new(), |line| style.cells(line.text));
                let is_header = next.iter().all(|cell| holds_no_answers(cell))
                    || next.iter().skip(1).any(|cell| names_a_set(cell));
                if !matches!(style, Style::Separated(_)) || next.len() != columns || is_header {
                    break;
                }
                taken += gap;
                continue;
            }
            let cells = style.cells(&text);
            let first = cells.first().map_or("", String::as_str);
            let is_statement = columns > 1
                && style != Style::Aligned
                && first.split_once('=').is_some_and(|(key, _)| Key::parse(key).is_some());
            let is_heading = columns > 1
                && cells.iter().skip(1).all(|cell| cell.is_empty() || cell == first)
                && !text.starts_with("  ")
                && Label::of_heading(first)
                    .is_some_and(|label| label.subject.is_none() && !label.is_complete())
                && (style == Style::Aligned || !names_a_set(first));
            if is_statement
                || is_heading
                || columns > 1 && !style.fits(&text) && !is_rule(&text)
                || begins_table(taken)
            {
                break;
            }
            taken += 1;
            if is_rule(&text) || text.trim_start().starts_with('#') {
                continue;
            }
            // A quoted cell may go on over several lines.
            let mut quotes = text.matches('"').count();
            while matches!(style, Style::Separated(_))
                && quotes % 2 == 1
                && let Some(next) = lines.get(taken)
            {
                quotes += next.text.matches('"').count();
                text += " ";
                text += next.text;
                taken += 1;
            }
            let cells = if style == Style::Aligned {
                aligned(&text, columns, &self.starts)
            } else {
                style.cells(&text)
            };
            match rows.last_mut() {
                Some(last) if style == Style::Aligned && cells[0].is_empty() => {
                    for (cell, more) in
                        last.cells.iter_mut().zip(cells).filter(|(_, more)| !more.is_empty())
                    {
                        *cell += " ";
                        *cell += &more;
                    }
                }
                _ => rows.push(Row { cells, span: line.span }),
            }
        }
        (rows, taken)
    }

    fn columns(&self) -> Vec<Column> {
        let is_of_loops = self.titles[0] == "header";
        let titles_are_blocks = !self.titles.iter().any(|title| names_a_set(title));
        let mut columns = Vec::new();
        for (at, title) in self.titles.iter().enumerate() {
            let has_labels = columns.iter().any(|column| matches!(column, Column::Labels));
            let upper = self.upper.get(at).and_then(|title| title_label(title)).unwrap_or_default();
            let label = title_label(title)
                .or_else(|| Label::parse("loop").filter(|_| is_of_loops && title == "blocks"));
            columns.push(match label {
                // In the table of regions, this column is a remark.
                Some(label) if label.is_complete() && label.subject.is_none() && !is_of_loops => {
                    Column::Other
                }
                Some(label) => Column::Values(label.or(&upper)),
                None if is_among(title, PASS_TITLES) => Column::Passes,
                None if title == "transfer function" => Column::Functions,
                None if is_among(title, VALUE_TITLES) => Column::Values(Label::default()),
                None if is_among(title, "set|sets") && at + 1 == self.titles.len() => {
                    Column::Values(Label::default())
                }
                None if is_among(title, "set|sets")
                    || !has_labels && (at == 0 || is_among(title, ROW_TITLES)) =>
                {
                    Column::Labels
                }
                None if holds_no_answers(title) => Column::Other,
                None if titles_are_blocks => Column::Values(Label::about(subject(title))),
                None => Column::Unknown,
            });
        }
        number_repeated_sets(&mut columns);
        columns
    }

    fn place(&self, rows: &[Row], items: &mut Items) {
        let columns = self.columns();
        let columns_name_sets = columns
            .iter()
            .any(|column| matches!(column, Column::Values(label) if label.name.is_some()));
        let is_shortened =
            matches!(self.style, Style::Separated(_)) && are_binary_numbers(&columns, rows);
        let origin = if is_shortened { Origin::Shortened } else { Origin::Plain };
        for (title, _) in
            self.titles.iter().zip(&columns).filter(|(_, column)| matches!(column, Column::Unknown))
        {
            items.add(Content::Unused(format!(
                "the column `{title}` does not name a set that can be marked"
            )));
        }
        // A column may be one answer as a whole, as that of back edges is.
        let mut wholes = vec![Vec::new(); columns.len()];
        // A cell that is left blank under a label repeats that label.
        let mut above = vec![Label::default(); columns.len()];
        for row in rows {
            items.span = row.span;
            // Words after the last column are a remark, such as `changed`.
            let is_remark = |cell: &String| {
                cell.is_empty()
                    || cell.len() > 3
                        && !has_a_value(cell)
                        && !cell.contains(|c: char| c.is_ascii_digit() || "+-*/".contains(c))
            };
            if !row.cells.iter().skip(columns.len()).all(is_remark) {
                items.add(Content::Unused(
                    "this row has more cells than its table has columns".into(),
                ));
                continue;
            }
            let cell = |at: usize| row.cells.get(at).map_or("", String::as_str);
            let mut of_row = Label::default();
            for (at, column) in columns.iter().enumerate() {
                match column {
                    Column::Labels | Column::Passes if cell(at).is_empty() => {}
                    Column::Labels => above[at] = row_label(cell(at), columns_name_sets),
                    Column::Passes => {
                        above[at] = Label::parse(&format!("pass {}", cell(at)))
                            .or_else(|| Label::parse(cell(at)))
                            .unwrap_or_default()
                    }
                    Column::Functions => above[at] = function(cell(at), items),
                    _ => continue,
                }
                of_row = above[at].or(&of_row);
            }
            for (at, column) in columns.iter().enumerate() {
                let Column::Values(of_column) = column else { continue };
                let own = label_at(cell(at)).filter(|own| {
                    own.label.name.is_some() && of_column.name.is_some() && own.sign == "="
                });
                let label = of_row.or(of_column);
                let text = own.as_ref().map_or(cell(at), |own| own.rest);
                let is_set = matches!(label.name, None | Some(Name::Set(..)));
                let value = if is_set { without_remark(text) } else { text };
                if of_column.name.is_some_and(Name::stands_alone) {
                    wholes[at].push(value);
                } else if !value.is_empty() {
                    items.place(&label, value, origin);
                } else if rows.len() > 1 && is_set && label.name.is_some() {
                    items.place(&label, "{}", Origin::Blank);
                }
            }
        }
        for (column, parts) in columns.iter().zip(wholes) {
            if let Column::Values(label) = column
                && !parts.concat().is_empty()
            {
                items.place(label, &parts.join(" "), Origin::Plain);
            }
        }
    }
}

/// Whether every value is a number in zeros and ones with no leading zero, as a vector that a
/// spreadsheet has read would be.
fn are_binary_numbers(columns: &[Column], rows: &[Row]) -> bool {
    let cells = rows.iter().flat_map(|row| row.cells.iter().zip(columns));
    let mut values =
        cells.filter(|(_, column)| matches!(column, Column::Values(_))).map(|(cell, _)| cell);
    let is_number = |cell: &String| {
        cell.bytes().all(|digit| b"01".contains(&digit)) && (cell == "0" || !cell.starts_with('0'))
    };
    values.clone().all(is_number) && values.any(|cell| cell.len() > 1)
}

/// Where the title of a set comes several times and nothing tells them apart, each is a pass.
fn number_repeated_sets(columns: &mut [Column]) {
    let mut plain = Vec::from_iter(columns.iter_mut().filter_map(|column| match column {
        Column::Values(
            label @ Label { name: Some(_), subject: None, pass: None, is_final: false, .. },
        ) => Some(label),
        _ => None,
    }));
    while let Some(name) = plain.first().map(|label| label.name) {
        let same = Vec::from_iter(plain.extract_if(.., |label| label.name == name));
        if same.len() > 1 {
            same.into_iter().zip(1..).for_each(|(label, pass)| label.pass = Some(pass));
        }
    }
}

/// Where the columns name the sets, a row can only name a block, even if the block is called `out`.
fn row_label(cell: &str, columns_name_sets: bool) -> Label {
    let label = Label::parse(cell)
        .filter(|label| !columns_name_sets || label.name.is_none() && label.subject.is_some());
    let general = |label: Label| {
        if cell.contains("[B]") || cell.contains("(B)") { label.general() } else { label }
    };
    label.map_or_else(|| Label::about(subject(cell)), general)
}

/// Takes the formula of `f[R6,IN[R4]] = …`, and gives the label of the sets beside it.
fn function(cell: &str, items: &mut Items) -> Label {
    // What follows a dot is working.
    let equation = cell.split('·').next().unwrap_or("");
    let (function, formula) = equation.split_once('=').unwrap_or((equation, ""));
    items.answer(Key::new(Name::Function, function.trim()), formula);
    Label::about(function.trim())
}

/// `B2` of `B2 (L1)`, and `3` of `3: x = 1`.
fn subject(cell: &str) -> &str {
    let is_word = |word: &str| ["block", "node"].iter().any(|it| word.eq_ignore_ascii_case(it));
    let name = cell.split([' ', ':']).find(|word| !word.is_empty() && !is_word(word)).unwrap_or("");
    name.trim_matches(['(', ')', '.'])
}
