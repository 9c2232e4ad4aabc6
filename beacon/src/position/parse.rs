//! Positions as people write them.

use alloc::vec::Vec;
use core::str::FromStr;

use super::{Angle, Coordinate, DEGREE, MINUTE, Position, PositionError, SECOND};

const FORM: &str = "it must be a latitude and a longitude, such as 48.8,-5.2 or 48.8N 5.2W or \
                    51°21'51\"N 1°23'25\"E or 3546.295,N,14821.291,W";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token<'a> {
    Number(Number<'a>),
    Sign { negative: bool },
    Hemisphere(Coordinate, bool),
    Separator,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Number<'a> {
    whole: &'a str,
    fraction: &'a str,
    /// What the mark after it, if any, says that it counts.
    unit: Option<u64>,
}

impl FromStr for Position {
    type Err = PositionError;

    fn from_str(text: &str) -> Result<Self, PositionError> {
        // A comma is a decimal point only where it cannot be the one between the two angles.
        let result = match parse(text, '.') {
            Err(FORM) if !text.contains('.') => parse(text, ','),
            result => result,
        };
        result.map_err(|problem| PositionError::new(text, problem))
    }
}

fn parse(text: &str, point: char) -> Result<Position, &'static str> {
    let tokens = tokenize(text, point).ok_or(FORM)?;
    let (first, second) = split(&tokens).ok_or(FORM)?;
    let (first, second) = (Half::new(first)?, Half::new(second)?);
    let (latitude, longitude) = match (first.coordinate, second.coordinate) {
        (None, None) if first.is_like(&second) => (first, second),
        (Some(Coordinate::Latitude), Some(Coordinate::Longitude)) => (first, second),
        (Some(Coordinate::Longitude), Some(Coordinate::Latitude)) => (second, first),
        _ => return Err(FORM),
    };
    if latitude.coordinate.is_some() && latitude.is_packed(4) && longitude.is_packed(5) {
        Position::new(latitude.unpacked().angle()?, longitude.unpacked().angle()?)
    } else if latitude.is_packed(4) || longitude.is_packed(4) || longitude.is_packed(5) {
        Err(
            "degrees and minutes run together need 4 and 5 digits, and letters: 3546.295,N,14821.291,W",
        )
    } else {
        Position::new(latitude.angle()?, longitude.angle()?)
    }
}

fn tokenize(text: &str, point: char) -> Option<Vec<Token<'_>>> {
    let is_space =
        |c: char| c.is_whitespace() || matches!(c, ':' | '(' | ')' | '[' | ']' | '\u{200B}');
    let mut tokens = Vec::new();
    let mut rest = text.trim_start_matches(is_space);
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let (token, after) = match first {
            '0'..='9' | '.' => number(rest, point)?,
            'A'..='Z' | 'a'..='z' => hemisphere(rest)?,
            '+' => (Token::Sign { negative: false }, after),
            '-' | '\u{2010}'..='\u{2014}' | '\u{2212}' => (Token::Sign { negative: true }, after),
            ',' | ';' | '/' => (Token::Separator, after),
            _ => return None,
        };
        tokens.push(token);
        rest = after.trim_start_matches(is_space);
    }
    Some(tokens)
}

fn leading(text: &str, wanted: fn(&char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !wanted(&c)).unwrap_or(text.len()))
}

fn number(text: &str, point: char) -> Option<(Token<'_>, &str)> {
    let (whole, rest) = leading(text, char::is_ascii_digit);
    let (fraction, rest) = match rest
        .strip_prefix(point)
        .map(|rest| leading(rest, char::is_ascii_digit))
    {
        Some((fraction, rest)) if !fraction.is_empty() => (fraction, rest),
        _ => ("", rest),
    };
    // 1,2,3 could be 1.2 and 3, or 1 and 2.3, or a position and a height.
    let has_second_point = rest
        .strip_prefix(point)
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    if has_second_point || rest.starts_with('.') {
        return None;
    }
    let (unit, rest) =
        mark(rest.trim_start()).map_or((None, rest), |(unit, rest)| (Some(unit), rest));
    Some((
        Token::Number(Number {
            whole,
            fraction,
            unit,
        }),
        rest,
    ))
}

/// The unit that a leading mark stands for, and the text after it.
fn mark(text: &str) -> Option<(u64, &str)> {
    const SINGLE: [char; 7] = ['\'', '′', '’', '‘', '´', '`', 'ʼ'];
    if let Some(rest) = text.strip_prefix(SINGLE) {
        Some(
            rest.strip_prefix(SINGLE)
                .map_or((MINUTE, rest), |rest| (SECOND, rest)),
        )
    } else if let Some(rest) = text.strip_prefix(['"', '″', '”', '“', '„']) {
        Some((SECOND, rest))
    } else {
        text.strip_prefix(['°', 'º', '˚'])
            .map(|rest| (DEGREE, rest))
    }
}

fn hemisphere(text: &str) -> Option<(Token<'_>, &str)> {
    let (word, rest) = leading(text, char::is_ascii_alphabetic);
    let token = match word.to_ascii_lowercase().as_str() {
        "n" | "north" => Token::Hemisphere(Coordinate::Latitude, false),
        "s" | "south" => Token::Hemisphere(Coordinate::Latitude, true),
        "e" | "east" => Token::Hemisphere(Coordinate::Longitude, false),
        "w" | "west" => Token::Hemisphere(Coordinate::Longitude, true),
        _ => return None,
    };
    Some((token, rest))
}

/// Finds where the second angle begins.
fn split<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<(&'t [Token<'a>], &'t [Token<'a>])> {
    let places = |wanted: fn(&Token<'_>) -> bool| -> Vec<usize> {
        (0..tokens.len())
            .filter(|&index| wanted(&tokens[index]))
            .collect()
    };
    let numbers = places(|token| matches!(token, Token::Number(_)));
    let letters = places(|token| matches!(token, Token::Hemisphere(..)));
    let separators = places(|token| matches!(token, Token::Separator));
    let degrees = places(|token| {
        matches!(
            token,
            Token::Number(Number {
                unit: Some(DEGREE),
                ..
            })
        )
    });
    let after_number_before = |index| {
        numbers
            .iter()
            .rfind(|&&number| number < index)
            .map(|number| number + 1)
    };
    let middle = match (&letters[..], &separators[..], &degrees[..]) {
        ([0, second], ..) => *second,
        ([first, _], ..) => first + 1,
        ([], [separator], _) => *separator,
        ([], [], [_, second]) => after_number_before(*second)?,
        ([], [], _) => after_number_before(*numbers.get(numbers.len() / 2)?)?,
        _ => return None,
    };
    Some(tokens.split_at(middle))
}

/// One angle as it was written.
struct Half<'a> {
    coordinate: Option<Coordinate>,
    negative: bool,
    numbers: Vec<Number<'a>>,
}

impl<'a> Half<'a> {
    fn new(tokens: &[Token<'a>]) -> Result<Self, &'static str> {
        use Token::{Hemisphere, Separator, Sign};
        let tokens = tokens.strip_prefix(&[Separator]).unwrap_or(tokens);
        let (coordinate, negative, body) = match tokens.strip_suffix(&[Separator]).unwrap_or(tokens)
        {
            [Sign { .. }, .., Hemisphere(..)] | [Hemisphere(..), Sign { .. }, ..] => {
                return Err("an angle may have a sign or a letter, not both");
            }
            [Hemisphere(coordinate, negative), body @ ..]
            | [body @ .., Separator, Hemisphere(coordinate, negative)]
            | [body @ .., Hemisphere(coordinate, negative)] => (Some(*coordinate), *negative, body),
            [Sign { negative }, body @ ..] => (None, *negative, body),
            body => (None, false, body),
        };
        let number = |token: &Token<'a>| match token {
            Token::Number(number) => Ok(*number),
            _ => Err(FORM),
        };
        let numbers = body.iter().map(number).collect::<Result<Vec<_>, _>>()?;
        if (1..=3).contains(&numbers.len()) {
            Ok(Self {
                coordinate,
                negative,
                numbers,
            })
        } else {
            Err(FORM)
        }
    }

    /// With neither letters nor marks, only a like number of parts shows which belongs where.
    fn is_like(&self, other: &Self) -> bool {
        self.numbers.len() == other.numbers.len()
            || self.numbers[0].unit.and(other.numbers[0].unit).is_some()
    }

    /// Whether this is degrees and minutes run together in so many digits, as NMEA has them.
    fn is_packed(&self, digits: usize) -> bool {
        matches!(self.numbers[..], [Number { whole, unit: None, .. }] if whole.len() == digits)
    }

    fn unpacked(mut self) -> Self {
        let packed = self.numbers[0];
        let (degrees, minutes) = packed.whole.split_at(packed.whole.len() - 2);
        self.numbers = [
            Number {
                whole: degrees,
                fraction: "",
                unit: None,
            },
            Number {
                whole: minutes,
                ..packed
            },
        ]
        .into();
        self
    }

    fn angle(&self) -> Result<Angle, &'static str> {
        let mut magnitude = 0;
        for (index, (number, unit)) in self
            .numbers
            .iter()
            .zip([DEGREE, MINUTE, SECOND])
            .enumerate()
        {
            if number.unit.is_some_and(|marked| marked != unit) {
                return Err("degrees, minutes and seconds must come in that order");
            }
            if !number.fraction.is_empty() && index + 1 < self.numbers.len() {
                return Err("only the last part of an angle may have decimals");
            }
            let digit = |digit: u8| u64::from(digit - b'0');
            // Anything from 1000 up is out of range, by however much.
            let whole = number
                .whole
                .bytes()
                .fold(0, |sum, next| (sum * 10 + digit(next)).min(1000));
            if unit != DEGREE && whole >= 60 {
                return Err("minutes and seconds must be below 60");
            }
            // Long multiplication from the last digit, which is exact however many there are.
            let fraction = number
                .fraction
                .bytes()
                .rev()
                .fold(0, |carry, next| (digit(next) * unit + carry) / 10);
            magnitude += whole * unit + fraction;
        }
        Ok(Angle {
            negative: self.negative,
            magnitude,
        })
    }
}
