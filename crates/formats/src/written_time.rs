//! Converts dates and times of day, as people write them, to Unix seconds.

use flaneur_base::{Error, Result, quote};
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use crate::unit::DateOrder;

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// A time as it was written.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct WrittenTime {
    date: Option<Day>,
    micros_of_day: i64,
    /// Seconds ahead of UTC.
    offset: Option<i64>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Day {
    year: i16,
    /// The day and the month, in the order in which they were written.
    pair: [i8; 2],
    /// The order of the pair, if the form of the date shows it, as in `2024-03-25`.
    order: Option<DateOrder>,
}

impl WrittenTime {
    pub fn parse(text: &str) -> Result<Self> {
        Self::try_parse(text).ok_or_else(|| {
            let remedy = "give seconds, or times such as 2024-03-05 14:07:31.25";
            Error::new(format!("the time {} is of no known form", quote(text)), remedy)
        })
    }

    pub fn has_date(&self) -> bool {
        self.date.is_some()
    }

    /// Whether this is a date and time without an offset from UTC.
    pub fn is_local(&self) -> bool {
        self.has_date() && self.offset.is_none()
    }

    /// Whether the text leaves open which number is the day and which the month.
    pub fn needs_order(&self) -> bool {
        self.date.is_some_and(|day| day.order.is_none() && day.pair[0] != day.pair[1])
    }

    /// The order of the day and the month, if one of the two is above 12 and so must be the day.
    pub fn order(&self) -> Option<DateOrder> {
        match self.date?.pair {
            [13..=31, _] => Some(DateOrder::DayFirst),
            [_, 13..=31] => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    /// Converts to Unix seconds, or to seconds since midnight if there is no date. A time without
    /// an offset is taken to be in `zone`, or in UTC if there is none.
    pub fn seconds(&self, order: Option<DateOrder>, zone: Option<&TimeZone>) -> Result<f64> {
        let mut micros = self.micros_of_day - self.offset.unwrap_or(0) * 1_000_000;
        if let Some(Day { year, pair: [a, b], order: written_order }) = self.date {
            let [month, day] = match written_order.or(order) {
                Some(DateOrder::DayFirst) => [b, a],
                Some(DateOrder::MonthFirst) => [a, b],
                None if a == b => [a, b],
                None => {
                    let cause = format!(
                        "in the date {a}/{b}/{year}, the day and the month cannot be told apart"
                    );
                    return Err(Error::new(cause, "give <<date_order dmy>> or <<date_order mdy>>"));
                }
            };
            let date = Date::new(year, month, day).map_err(|_| {
                let cause = format!("there is no day {day} in month {month} of {year}");
                Error::new(cause, "correct the date, or give the right <<date_order>>")
            })?;
            micros += date.duration_since(Date::constant(1970, 1, 1)).as_secs() * 1_000_000;
        }
        let seconds = micros as f64 / 1e6;
        match zone {
            Some(zone) if self.is_local() => from_local(seconds, zone),
            _ => Ok(seconds),
        }
    }

    /// Parses an optional date, a time of day, an optional am or pm, and an optional offset from
    /// UTC, in that order. Returns `None` for text of any other form.
    fn try_parse(text: &str) -> Option<Self> {
        let Some(colon) = text.find(':') else {
            // This is ISO 8601 without separators, or a date whose midnight a spreadsheet left out.
            let with_colons = text
                .parse::<Timestamp>()
                .map(|t| t.to_string())
                .or_else(|_| text.parse::<DateTime>().map(|t| t.to_string()));
            return match with_colons {
                Ok(with_colons) => Self::try_parse(&with_colons),
                Err(_) => {
                    Some(Self { date: Some(parse_day(text)?), micros_of_day: 0, offset: None })
                }
            };
        };
        let before_clock = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let date = before_clock.trim_end_matches(['T', 't', ' ', ',', '_']);
        let date = if date.is_empty() { None } else { Some(parse_day(date)?) };
        let rest = &text[before_clock.len()..];
        let is_clock_symbol = |c: char| c.is_ascii_digit() || ":.,".contains(c);
        let clock_length = rest.find(|c: char| !is_clock_symbol(c)).unwrap_or(rest.len());
        let (clock, rest) = rest.split_at(clock_length);
        let (clock, fraction) =
            clock.split_once(['.', ',']).map_or((clock, None), |(c, f)| (c, Some(f)));
        let mut parts = clock.split(':').map(|part| part.parse::<u16>().ok().map(i64::from));
        // A time of only two numbers means hours and minutes if a date comes before it. It means
        // minutes and seconds if a fraction follows it. With both or neither, the meaning is
        // unclear, so the time is refused.
        let (mut hour, minute, second) =
            match (parts.next()??, parts.next()??, parts.next(), parts.next()) {
                (hour, minute, Some(second), None) => (hour, minute, second?),
                (hour, minute, None, _) if date.is_some() && fraction.is_none() => {
                    (hour, minute, 0)
                }
                (minute, second, None, _) if date.is_none() && fraction.is_some() => {
                    (0, minute, second)
                }
                _ => return None,
            };
        let mut rest = rest.trim_start();
        let starts_with =
            |word: &str| rest.get(..2).is_some_and(|start| start.eq_ignore_ascii_case(word));
        let (is_am, is_pm) = (starts_with("am"), starts_with("pm"));
        if is_am || is_pm {
            if !(1..=12).contains(&hour) {
                return None;
            }
            hour = if is_pm { hour % 12 + 12 } else { hour % 12 };
            rest = rest[2..].trim_start();
        }
        // Second 60 is a leap second. Without a date, the hours may count beyond one day.
        if minute > 59 || second > 60 || hour > 24 && date.is_some() {
            return None;
        }
        // Seven digits are read, so that the fraction can be rounded to microseconds.
        let digits = fraction.unwrap_or("").bytes().chain(std::iter::repeat(b'0')).take(7);
        let tenths_of_micros = digits
            .map(|b| char::from(b).to_digit(10))
            .try_fold(0, |sum, d| Some(sum * 10 + i64::from(d?)))?;
        let whole_seconds = (hour * 60 + minute) * 60 + second;
        let rounded_micros = (tenths_of_micros + 5) / 10;
        let micros_of_day = whole_seconds * 1_000_000 + rounded_micros;
        Some(Self {
            date,
            micros_of_day,
            offset: if rest.is_empty() { None } else { Some(parse_offset(rest)?) },
        })
    }
}

/// Converts a local time in `zone`, given as seconds since 1970 on that zone's clocks, to Unix seconds.
pub(crate) fn from_local(seconds: f64, zone: &TimeZone) -> Result<f64> {
    let whole_seconds = seconds.floor() as i64;
    let local_time = DateTime::constant(1970, 1, 1, 0, 0, 0, 0)
        .checked_add(SignedDuration::from_secs(whole_seconds));
    let local_time =
        local_time.map_err(|_| Error::new("the time is beyond the calendar", "correct the row"))?;
    let instant = zone.to_ambiguous_timestamp(local_time).unambiguous().map_err(|_| {
        let cause = format!("the clocks changed around {local_time}, so that is not one moment");
        Error::new(cause, "export times in UTC, or with their offset")
    })?;
    Ok(seconds + (instant.as_second() - whole_seconds) as f64)
}

/// Parses a date of three parts, such as `2024-03-25`, `March 25, 2024` or `25.03.24`. In a form
/// such as `01/02/2024`, the order of the day and the month stays open.
fn parse_day(text: &str) -> Option<Day> {
    let mut parts = text.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty());
    let (a, b, c) = (parts.next()?, parts.next()?, parts.next()?);
    let month_number = |part: &str| {
        let start = part.get(..3)?;
        MONTHS.iter().position(|month| start.eq_ignore_ascii_case(month)).map(|i| i as i8 + 1)
    };
    if parts.next().is_some() {
        return None;
    }
    let starts_with_year = a.len() == 4 && month_number(a).is_none();
    let (year, pair, order) = if starts_with_year {
        (a, [b, c], Some(DateOrder::MonthFirst))
    } else if month_number(a).is_some() {
        (c, [a, b], Some(DateOrder::MonthFirst))
    } else if month_number(b).is_some() || text.contains('.') {
        (c, [a, b], Some(DateOrder::DayFirst))
    } else {
        (c, [a, b], None)
    };
    let century = if year.len() == 2 { 2000 } else { 0 };
    let [first, second] = pair.map(|part| part.parse().ok().or_else(|| month_number(part)));
    Some(Day { year: year.parse::<i16>().ok()? + century, pair: [first?, second?], order })
}

/// Parses an offset from UTC into seconds: `Z`, `UTC`, `+01:00`, `-0530` or `GMT+2`. A zone's name
/// in brackets may follow.
fn parse_offset(text: &str) -> Option<i64> {
    let text = text.split('[').next()?.trim();
    let text =
        ["Z", "z", "UTC", "GMT"].iter().find_map(|name| text.strip_prefix(name)).unwrap_or(text);
    if text.is_empty() {
        return Some(0);
    }
    let (sign, digits) = match text.strip_prefix('+') {
        Some(digits) => (1, digits),
        None => (-1, text.strip_prefix('-')?),
    };
    let split_without_colon = || digits.split_at_checked(2).filter(|_| digits.len() == 4);
    let (hours, minutes) =
        digits.split_once(':').or_else(split_without_colon).unwrap_or((digits, "0"));
    let (hours, minutes) = (hours.parse::<u8>().ok()?, minutes.parse::<u8>().ok()?);
    let total_minutes = 60 * i64::from(hours) + i64::from(minutes);
    (hours < 24 && minutes < 60).then_some(sign * 60 * total_minutes)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds(text: &str, zone: Option<&TimeZone>) -> Result<f64> {
        let time = WrittenTime::parse(text)?;
        time.seconds(time.order(), zone)
    }

    #[test]
    fn one_moment_in_many_spellings() {
        for text in [
            "2024-03-25T14:07:31.25Z",
            "2024-03-25 14:07:31.250000000",
            "2024-03-25T15:07:31.25+01:00[Europe/Berlin]",
            "2024-03-25 08:37:31,25 -0530",
            "2024/03/25 14:07:31.25 UTC",
            "20240325T140731.25Z",
            "25.03.2024, 14:07:31,25",
            "25/03/24 14:07:31.25",
            "3/25/2024 2:07:31.25 PM",
            "25-Mar-2024 14:07:31.25",
            "March 25, 2024 14:07:31.25",
        ] {
            assert_eq!(seconds(text, None), Ok(1_711_375_651.25), "{text}");
        }
        assert_eq!(seconds("12:07:31.25 am", None), Ok(451.25));
        assert_eq!(seconds("07:31.25", None), Ok(451.25));
    }

    #[test]
    fn a_change_of_clocks_is_no_jump() {
        let berlin = TimeZone::get("Europe/Berlin").unwrap();
        let at = |text| seconds(text, Some(&berlin));
        assert_eq!(at("2024-03-31 01:59:59.5"), Ok(1_711_846_799.5));
        assert_eq!(at("2024-03-31 03:00:00"), Ok(1_711_846_800.0));
        assert!(at("2024-10-27 02:30:00").unwrap_err().cause().contains("clocks changed"));
    }

    #[test]
    fn doubt_is_refused() {
        assert!(seconds("01/02/2024 10:00:00", None).unwrap_err().remedy().contains("date_order"));
        for text in ["10:30", "2024-02-30 10:00:00", "2024-03-25 10:61:00", "10:00:00 CEST", "soon"]
        {
            assert!(seconds(text, None).is_err(), "{text}");
        }
    }
}
