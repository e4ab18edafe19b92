//! Dates and times, as in RFC 3339. The lexer has checked where their digits stand.

use std::fmt;
use std::ops::RangeInclusive;

/// A date, a time or both. Only both can have an offset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Datetime {
    pub date: Option<Date>,
    pub time: Option<Time>,
    /// In minutes east of UTC.
    pub offset: Option<i16>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date {
    pub year: u16,
    pub month: u8,
    pub day: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time {
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
    /// Further digits are dropped.
    pub nanosecond: u32,
}

fn number(digits: impl Iterator<Item = u8>) -> u32 {
    digits.fold(0, |high, digit| 10 * high + u32::from(digit - b'0'))
}

/// The two digits that `text` starts with.
fn field(text: &str, name: &str, range: RangeInclusive<u8>) -> Result<u8, String> {
    let value = number(text.bytes().take(2)) as u8;
    if range.contains(&value) { Ok(value) } else { Err(format!("there is no {name} {value}")) }
}

impl Datetime {
    /// `1979-05-27`, which a time and then an offset may follow.
    pub fn with_date(token: &str) -> Result<Self, String> {
        let date = Some(Date::new(token)?);
        let Some(rest) = token.get("1979-05-27T".len()..) else { return Ok(Self { date, time: None, offset: None }) };
        let (time, offset) = rest.split_at(rest.find(['Z', 'z', '+', '-']).unwrap_or(rest.len()));
        let offset = match offset.split_at_checked(1) {
            None => None,
            Some(("Z" | "z", _)) => Some(0),
            Some((sign, clock)) => {
                let hours = i16::from(field(clock, "hour", 0..=23)?);
                let minutes = 60 * hours + i16::from(field(&clock[3..], "minute", 0..=59)?);
                Some(if sign == "-" { -minutes } else { minutes })
            }
        };
        Ok(Self { date, time: Some(Time::new(time)?), offset })
    }

    /// `07:32:00`, which a fraction may follow.
    pub fn time_alone(token: &str) -> Result<Self, String> {
        Ok(Self { date: None, time: Some(Time::new(token)?), offset: None })
    }
}

impl Date {
    fn new(text: &str) -> Result<Self, String> {
        let year = number(text.bytes().take(4)) as u16;
        let month = field(&text[5..], "month", 1..=12)?;
        let is_leap_year = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let days = match month {
            2 => 28 + u8::from(is_leap_year),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        Ok(Self { year, month, day: field(&text[8..], "day", 1..=days)? })
    }
}

impl Time {
    fn new(text: &str) -> Result<Self, String> {
        let fraction = text.bytes().skip("07:32:00.".len());
        Ok(Self {
            hour: field(text, "hour", 0..=23)?,
            minute: field(&text[3..], "minute", 0..=59)?,
            // A minute may have a leap second.
            second: field(&text[6..], "second", 0..=60)?,
            nanosecond: number(fraction.chain(std::iter::repeat(b'0')).take(9)),
        })
    }
}

impl fmt::Display for Datetime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Date { year, month, day }) = self.date {
            write!(f, "{year:04}-{month:02}-{day:02}{}", if self.time.is_some() { "T" } else { "" })?;
        }
        if let Some(Time { hour, minute, second, nanosecond }) = self.time {
            let fraction = format!(".{nanosecond:09}");
            write!(f, "{hour:02}:{minute:02}:{second:02}{}", fraction.trim_end_matches('0').trim_end_matches('.'))?;
        }
        match self.offset {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(minutes) => {
                let sign = if minutes < 0 { '-' } else { '+' };
                write!(f, "{sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60)
            }
        }
    }
}
