//! The date of a fax, from the text that a machine wrote.

use std::fmt;
use std::ops::RangeInclusive;

/// A day that exists, and its hour, minute and second if they are known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Date {
    year: u16,
    month: u8,
    day: u8,
    time: Option<[u8; 3]>,
}

impl Date {
    /// Reads TIFF's `YYYY:MM:DD HH:MM:SS`, with any separators. A clock that was never set gives no date.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut fields = text.split(|c: char| !c.is_ascii_digit()).filter(|field| !field.is_empty());
        let year = fields.next()?.parse().ok().filter(|year| (1900..=9999).contains(year))?;
        let mut field = |range: RangeInclusive<u8>| fields.next()?.parse().ok().filter(|n| range.contains(n));
        let month = field(1..=12)?;
        let day = field(1..=days_in(year, month))?;
        let time = match (field(0..=23), field(0..=59), field(0..=59)) {
            (Some(hour), Some(minute), second) => Some([hour, minute, second.unwrap_or(0)]),
            _ => None,
        };
        Some(Self { year, month, day, time })
    }
}

fn days_in(year: u16, month: u8) -> u8 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u8::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// In TIFF's form.
impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [hour, minute, second] = self.time.unwrap_or_default();
        write!(f, "{:04}:{:02}:{:02} {hour:02}:{minute:02}:{second:02}", self.year, self.month, self.day)
    }
}

impl From<Date> for pdf_writer::Date {
    fn from(date: Date) -> Self {
        let day = Self::new(date.year).month(date.month).day(date.day);
        date.time.map_or(day, |[hour, minute, second]| day.hour(hour).minute(minute).second(second))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_real_date_is_passed_on() {
        let read = |text| Date::parse(text).map(|date| date.to_string());
        assert_eq!(read("2026:03:04 10:11:12").unwrap(), "2026:03:04 10:11:12");
        assert_eq!(read("2024-02-29").unwrap(), "2024:02:29 00:00:00");
        assert!(read("2000:02:29").is_some() && read("2026:12:31").is_some());
        let impossible = ["2026:02:31 10:11:12", "2026:02:29", "2100:02:29", "2026:04:31", "2026:13:01 10:11:12"];
        for text in ["", "0000:00:00 00:00:00", "    :  :     :  :  ", "04.03.2026"].into_iter().chain(impossible) {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
