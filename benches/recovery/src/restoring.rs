//! How often the original tree comes back after a token is dropped, and how many messages Python's own slips give.

use crate::Options;
use crate::languages::{Language, PYTHON, Parsed};
use crate::mutation::Random;
use std::collections::BTreeMap;
use std::error::Error;
use std::io::Write;
use std::ops::Range;

/// Larger files are left out, since each mutant is parsed whole, and saved whole for tree-sitter.
const LARGEST_FILE: usize = 200_000;

/// What a dropped token leaves behind.
#[derive(Clone, Copy, Debug)]
enum Trace {
    /// A space in its place.
    Blank,
    /// The white space on both its sides, as after a few backspaces.
    Cut,
    /// Nothing, as if it had never been typed: the space after it goes too, and so does a line that is left empty.
    Tidied,
}

#[derive(Clone, Copy, Debug)]
enum Slip {
    Dropped(Trace),
    /// An operator or another sign is dropped, and leaves the white space on both its sides.
    Sign,
    /// A token is typed twice.
    Doubled,
    /// One line is indented by up to four columns more or less.
    Indentation,
    /// One quote of a string is dropped.
    Quote,
}

struct Original<'a> {
    text: &'a str,
    parsed: Parsed,
    /// In preprocessed C, the tokens from headers are left alone.
    own_tokens: Vec<(&'static str, Range<usize>)>,
}

/// `range` of the original becomes `replacement`.
struct Change {
    range: Range<usize>,
    replacement: String,
    /// What it counts as in the breakdown.
    class: String,
}

impl<'a> Original<'a> {
    fn new(language: Language, text: &'a str) -> Self {
        let parsed = (language.recover)(text);
        let markers = text.match_indices("\n# ").filter(|_| language.name == "c");
        let is_own = |at: usize| text[at + 1..].lines().next().is_some_and(|marker| marker.contains(".c\""));
        let markers: Vec<_> = markers.map(|(at, _)| (at, is_own(at))).collect();
        let mut own_tokens = parsed.tokens.clone();
        own_tokens.retain(|(_, span)| {
            markers[..markers.partition_point(|&(at, _)| at < span.start)].last().is_none_or(|&(_, is_own)| is_own)
        });
        Self { text, parsed, own_tokens }
    }

    fn change(&self, slip: Slip, random: &mut Random) -> Option<Change> {
        let (name, span) = (!self.own_tokens.is_empty()).then(|| random.pick(&self.own_tokens))?;
        let token = &self.text[span.clone()];
        let line_start = self.text[..span.start].rfind('\n').map_or(0, |at| at + 1);
        let margin = &self.text[line_start..span.start];
        match slip {
            // In `view.set`, the word is no keyword.
            Slip::Dropped(_) if margin.ends_with('.') && token.starts_with(char::is_alphabetic) => None,
            Slip::Dropped(trace) => is_droppable(name, token).then(|| self.dropping(span, line_start, trace)),
            Slip::Sign => {
                let is_sign = !token.is_empty() && token.bytes().all(|byte| b"!#%&*+-./:;<=>?@^|~".contains(&byte));
                (is_sign && !is_droppable(name, token) && !name.ends_with("TEXT"))
                    .then(|| self.dropping(span, line_start, Trace::Cut))
            }
            Slip::Doubled if token.trim().is_empty() => None,
            Slip::Doubled => {
                let space = if "()[]{},;".contains(token) { "" } else { " " };
                Some(Change { range: span, replacement: [token, space, token].concat(), class: name.into() })
            }
            Slip::Indentation if token.trim().is_empty() || !margin.bytes().all(|byte| byte == b' ') => None,
            Slip::Indentation => {
                let shift = random.pick(&[-4, -3, -2, -1, 1, 2, 3, 4]);
                let replacement = " ".repeat(margin.len().checked_add_signed(shift)?);
                Some(Change { range: line_start..span.start, replacement, class: format!("{shift:+}") })
            }
            Slip::Quote => {
                let ends = [token.find(['"', '\''])?, token.rfind(['"', '\''])?];
                let side = random.pick(&[0, 1]);
                let at = span.start + ends[side];
                let class = format!("{name} {}", ["opening", "closing"][side]);
                (!name.ends_with("TEXT")).then(|| Change { range: at..at + 1, replacement: String::new(), class })
            }
        }
    }

    fn dropping(&self, span: Range<usize>, line_start: usize, trace: Trace) -> Change {
        let before = &self.text[..span.start];
        let after = &self.text[span.end..];
        let spaces_after = after.len() - after.trim_start_matches([' ', '\t']).len();
        let spaces_before = before.len() - before.trim_end_matches([' ', '\t']).len();
        let is_first = span.start - spaces_before == line_start;
        let is_last = after[spaces_after..].starts_with('\n');
        let range = match trace {
            Trace::Tidied if is_first && is_last => line_start..span.end + spaces_after + 1,
            Trace::Tidied if is_last => span.start - spaces_before..span.end + spaces_after,
            Trace::Tidied if is_first || spaces_before > 0 => span.start..span.end + spaces_after,
            _ => span.clone(),
        };
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let would_join = self.text[..range.start].ends_with(is_word) && self.text[range.end..].starts_with(is_word);
        let replacement = if matches!(trace, Trace::Blank) || would_join { " " } else { "" };
        Change { range, replacement: replacement.into(), class: self.text[span].into() }
    }

    /// A change that makes a syntax error, and the text after it.
    fn mutant(&self, language: Language, slip: Slip, random: &mut Random) -> Option<(Change, String)> {
        (0..400).filter_map(|_| self.change(slip, random)).take(5).find_map(|change| {
            let mut text = self.text.to_owned();
            text.replace_range(change.range.clone(), &change.replacement);
            (!(language.is_valid)(&text)).then_some((change, text))
        })
    }
}

/// Whether a token is a bracket, a keyword, `,` or `=`.
fn is_droppable(name: &str, text: &str) -> bool {
    let is_word = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_');
    let is_keyword = is_word && name != "NAME" && name.trim_matches('"').eq_ignore_ascii_case(text);
    is_keyword || ["(", ")", "[", "]", "{", "}", ",", "="].contains(&text) && !name.ends_with("TEXT")
}

#[derive(Default)]
struct Tally {
    mutants: usize,
    restored: usize,
    one_message: usize,
    most_messages: usize,
}

impl Tally {
    fn add(&mut self, is_restored: bool, messages: usize) {
        self.mutants += 1;
        self.restored += usize::from(is_restored);
        self.one_message += usize::from(messages == 1);
        self.most_messages = self.most_messages.max(messages);
    }

    fn row(&self) -> String {
        let [restored, one] = [self.restored, self.one_message].map(|count| 100.0 * count as f64 / self.mutants as f64);
        format!("{} | {restored:.1}% | {one:.1}% | {}", self.mutants, self.most_messages)
    }
}

/// Prints a row for each kind of slip.
pub fn print(language: Language, texts: &[String], options: &Options) -> Result<(), Box<dyn Error>> {
    let texts: Vec<_> = texts.iter().filter(|text| text.len() <= LARGEST_FILE).collect();
    let half = texts.iter().skip(usize::from(!options.is_tuning)).step_by(2);
    let originals: Vec<_> = half.map(|text| Original::new(language, text)).collect();
    let mut slips = [Trace::Blank, Trace::Cut, Trace::Tidied].map(Slip::Dropped).to_vec();
    slips.extend([Slip::Sign, Slip::Doubled]);
    if language.name == PYTHON.name {
        slips.extend([Slip::Indentation, Slip::Quote]);
    }
    let mut saved = options.save.as_ref().map(std::fs::File::create).transpose()?.map(std::io::BufWriter::new);
    println!("{}: {} of {} files\n", language.name, originals.len(), texts.len());
    println!("| Slip | Mutants | Original tree | One message | Most messages |\n| --- | --: | --: | --: | --: |");
    for (seed, slip) in (options.seed..).zip(slips) {
        let mut random = Random(seed);
        let mut total = Tally::default();
        let mut classes = BTreeMap::<_, Tally>::new();
        let tries = originals.iter().cycle().take(100 * options.count);
        let mutants = tries.filter_map(|original| Some((original, original.mutant(language, slip, &mut random)?)));
        for (original, (change, text)) in mutants.take(options.count) {
            let Parsed { shape, errors, .. } = (language.recover)(&text);
            let is_restored = shape == original.parsed.shape;
            total.add(is_restored, errors.len());
            classes.entry(change.class.clone()).or_default().add(is_restored, errors.len());
            if options.show && (errors.len() > 1 || !is_restored && !matches!(slip, Slip::Quote)) {
                let line = text[..change.range.start].matches('\n').count();
                let shown = original.text.lines().nth(line).unwrap_or_default().trim();
                let column = change.range.start - text[..change.range.start].rfind('\n').map_or(0, |at| at + 1);
                eprintln!("{slip:?} {} at {}:{} in {shown:.100}", change.class, line + 1, column + 1);
                errors.iter().take(2).for_each(|error| eprintln!("    {error}"));
            }
            if let (Some(file), Slip::Dropped(trace)) = (&mut saved, slip) {
                writeln!(file, "{trace:?} {} {}", original.text.len(), text.len())?;
                file.write_all([original.text, &text].concat().as_bytes())?;
            }
        }
        println!("| {slip:?} | {} |", total.row());
        for (class, tally) in classes.iter().filter(|(_, tally)| options.show && tally.mutants * 30 >= total.mutants) {
            eprintln!("| {slip:?} `{class}` | {} |", tally.row());
        }
    }
    Ok(saved.map_or(Ok(()), |mut file| file.flush())?)
}
