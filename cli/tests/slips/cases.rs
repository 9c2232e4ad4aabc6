//! The cases, and the files that they find.

use crate::Case;

/// `$ODD` is a name that would clear the screen, in both of the ways that a terminal knows.
pub const NAMES: &str = r#"FGB=FFFED056E6804002202009655250; ODD=$'odd\e[2J\xC2\x9B2J\a'"#;

pub const DESK: &str = r#"
cp "$EXAMPLES"/fgb-test.toml m.toml
cp "$EXAMPLES"/scenarios/flight.nmea t.nmea
ln -s m.toml soft.toml; ln m.toml hard.toml; ln -s t.nmea soft.nmea; ln -s . here
ln -s m.toml m.png; ln -s m.toml m.svg; ln -s m.toml m.wav; ln -s heard.txt heard.png; ln -s m.toml trap.sigmf-meta; ln -s later.png soon.html
printf 'duration_s = 1\nsample_rate_hz = "40k"\n[[beacon]]\nmessage = "m.toml"\n' > head.toml
{ cat head.toml; echo 'track = "t.nmea"'; } > s.toml
{ cat head.toml; printf 'name = "\xEB \xC3\xA4"\n'; } > stray.toml
{ cat m.toml; echo 'mode = "self-test"'; } > dropped.toml
sed 's/m.toml/dropped.toml/' head.toml > drops.toml
{ sed '$d' head.toml; cat dropped.toml; } > drops-inline.toml
{ sed -n 3p t.nmea; sed -n 1,2p t.nmea; } > late.nmea
sar406 generate $FGB --rate 40k --pad 0.02 --format ci8 -o r.sigmf-data
sar406 generate $FGB --rate 40k --pad 0.02 --flip 30,40,50,60,70 -o bad.wav
sed 's/Synthetic/\\u001b[2J\\u009b/; s/"ci8"/"\\u001b[2J"/' r.sigmf-meta > odd.sigmf-meta; cp r.sigmf-data odd.sigmf-data
printf '%s\n' '$GPGGA,120000.00,,,,,0,00,99.99,,,,,,*65' '$GARLM,99349C3C0048000,120100.00,1,8001*70' > blind.nmea
echo $FGB > heard.txt; : > empty; : > empty.png; : > empty.svg
printf '%s\n' version=1 dc_i=0.01 dc_q=0 gain_db=0 phase_deg=0 > trims.toml
{ cat head.toml; echo 'self_test = true'; } > tested.toml
{ for line in $(seq 3000); do echo $FGB; done; echo FFFED056E6FFFFF2202009655250; } > long.txt
cp m.toml "$ODD.toml"; cp bad.wav "$ODD.wav"; cp stray.toml "$ODD-s.toml"
"#;

pub const CLASHES: &[Case] = &[
    ("sar406 generate m.toml -o m.toml", 2, "m.toml is the beacon file"),
    ("sar406 generate m.toml -o soft.toml", 2, "is the beacon file (m.toml)"),
    ("sar406 generate soft.toml -o hard.toml", 2, "is the beacon file"),
    ("sar406 generate m.toml -o here/m.toml", 2, "is the beacon file"),
    ("sar406 generate m.toml -o trap.sigmf-data", 2, "trap.sigmf-meta is the beacon file"),
    ("sar406 generate - -o m.toml < m.toml", 2, "is the beacon file"),
    ("sar406 generate m.toml -o - >> m.toml", 2, "redirected into the beacon file"),
    ("sar406 generate m.toml -o /dev/stdout >> m.toml", 2, "redirected into the beacon file"),
    ("sar406 generate m.toml --rate 40k -o /dev/stdout > new.cf32", 0, ""),
    ("sar406 generate m.toml --rate 40k -o /dev/null", 0, ""),
    ("sar406 generate m.toml --nmea t.nmea -o soft.nmea", 2, "is the NMEA log"),
    ("sar406 analyze r.sigmf-data --report - --json", 2, "cannot both be standard output"),
    ("sar406 scenario s.toml -o s.toml", 2, "would be lost"),
    ("sar406 scenario - -o s.toml < s.toml", 2, "would be lost"),
    ("sar406 scenario s.toml -o soft.nmea", 2, "would be lost"),
    ("sar406 scenario s.toml -o hard.toml", 2, "would be lost"),
    ("sar406 encode m.toml >> hard.toml", 2, "redirected into"),
    ("sar406 encode - --nmea - < m.toml", 2, "cannot both be standard input"),
    ("sar406 decode m.toml --toml >> m.toml", 2, "redirected into"),
    ("sar406 decode - < heard.txt >> heard.txt", 2, "redirected into"),
    ("sar406 schedule m.toml --duration 1min --nmea t.nmea >> t.nmea", 2, "redirected into"),
    ("sar406 analyze r.sigmf-data --report r.sigmf-meta", 2, "is the recording"),
    ("sar406 analyze - --report bad.wav < bad.wav", 2, "is the recording"),
    ("sar406 analyze bad.wav --json >> bad.wav", 2, "redirected into"),
    ("sar406 analyze bad.wav --report new.png --plot here/new.png", 2, "would both write"),
    ("sar406 analyze bad.wav --report soon.html --plot later.png", 2, "would both write"),
    ("sar406 analyze bad.wav --report empty >> empty", 2, "would both write"),
    ("sar406 bd406 empty --expect r.sigmf-meta >> r.sigmf-meta", 2, "redirected into"),
    ("sar406 generate m.toml --calibration trims.toml -o here/trims.toml", 2, "is the calibration"),
    ("sar406 generate m.toml --audio -o m.wav", 2, "is the beacon file"),
    ("sar406 schedule m.toml --duration 1min --plot m.svg", 2, "is the beacon file"),
    ("sar406 schedule $FGB --duration 1min --plot empty.svg >> empty.svg", 2, "would both write"),
    ("sar406 calibrate r.sigmf-data -o r.sigmf-meta", 2, "is the recording"),
    ("sar406 calibrate bad.wav -o bad.wav", 2, "is the recording"),
    ("sar406 score r.sigmf-meta heard.txt --plot heard.png", 2, "is the receiver's output"),
    ("sar406 score r.sigmf-meta - < heard.txt >> heard.txt", 2, "redirected into"),
    ("sar406 bitstream --standalone m.toml -o soft.toml", 2, "is the beacon file"),
];

pub const VERDICTS: &[Case] = &[
    ("sar406 generate m.toml --rate 40k -o new.sigmf-data", 0, "writing"),
    ("sar406 generate FFFED056E68040022020096552D0 --rate 40k -o new.cf32", 0, "writing"),
    ("sar406 scenario s.toml -o new.cf32", 0, "writing"),
    ("sar406 encode dropped.toml", 0, "FFFED0"),
    ("sar406 encode m.toml > /dev/full", 2, "cannot write standard output"),
    ("sar406 decode FFFED056E6FFFFF2202009655250", 1, "uncorrectable"),
    ("sar406 decode - < long.txt", 1, "1 of 3001"),
    ("sar406 decode - <<< nonsense", 2, "no message"),
    ("sar406 schedule m.toml --duration 1h --json", 0, "start_s"),
    ("sar406 analyze bad.wav --json", 1, "bursts"),
    ("sar406 analyze bad.wav --report new.html", 1, ""),
    ("sar406 bd406 empty --expect r.sigmf-meta", 1, "MISS"),
    ("sar406 analyze bad.wav --brief", 1, "FGB"),
    ("sar406 analyze - --json-lines < bad.wav", 1, "fgb"),
    ("sar406 score r.sigmf-meta heard.txt --json", 0, "{"),
    ("sar406 score r.sigmf-meta empty", 1, ""),
    ("sar406 homer --duration 0.1s --rate 48k --offset -1k -o new.cf32", 0, "writing"),
    ("sar406 verilog -o -", 0, "module"),
    ("sar406 completions bash", 0, "sar406"),
    ("sar406 --help", 0, "Usage"),
    ("sar406 --help > /dev/full", 2, ""),
    ("sar406 homer --duration 2s --rate 16k -o - | sar406 analyze - --rate 16k --json-lines", 0, r#"{"homer":"#),
    ("sar406 homer --duration 2s --rate 16k --depth 50% -o - | sar406 analyze - --rate 16k --brief", 1, "homer  +0 Hz  FAIL"),
    ("sar406 --unheard-of", 2, "unexpected"),
];

pub const WARNINGS: &[Case] = &[
    ("sar406 encode dropped.toml", 0, "gnss-self-test"),
    ("sar406 generate dropped.toml --rate 40k -o new.cf32", 0, "gnss-self-test"),
    ("sar406 generate m.toml --self-test --position 1,2 --rate 40k -o new.cf32", 0, "gnss-self-test"),
    ("sar406 encode m.toml --self-test", 0, "leaves out the file's position"),
    ("sar406 schedule dropped.toml --duration 1min", 0, "gnss-self-test"),
    ("sar406 scenario drops.toml -o new.cf32", 0, "gnss-self-test"),
    ("sar406 scenario drops-inline.toml -o new.cf32", 0, "gnss-self-test"),
    ("sar406 scenario tested.toml -o new.cf32", 0, "tested.toml: line 5: `self_test` leaves out"),
    ("sar406 scenario stray.toml -o new.cf32", 0, "line 5: some bytes"),
    ("sar406 schedule m.toml --duration 1min --nmea late.nmea", 0, "line"),
    ("sar406 schedule $EXAMPLES/rls.toml --duration 5min --cold-start --windows --nmea blind.nmea", 0, "Event: return link message"),
    ("sar406 bitstream --position 1,2 -o new.bin", 2, "--standalone"),
];

pub const FORMS: &[Case] = &[
    ("sar406 generate $FGB --rate 0.04M --offset 1k --drift -0.01k --phase-noise 1 --phase-noise-bandwidth 1k -o new.cf32", 0, "kB"),
    ("sar406 generate $FGB --rate '40 kHz' --offset '-1.5 kHz' -o new.cf32", 0, "40000 Hz"),
    ("sar406 generate $FGB --rate 40k --pad 500ms -o new.cf32", 0, ", 1.44"),
    ("sar406 homer --duration -1 -o new.cf32", 2, "'-1' for '--duration"),
    ("sar406 analyze r.sigmf-data --frequency 1e300", 2, "from 10k to 300G"),
    ("sar406 generate $FGB --offset 1m -o new.cf32", 2, "2.4576M"),
    ("sar406 analyze r.sigmf-data --rate 40k --frequency '406.05 MHz' --centre -1k --search 1k", 0, "FGB"),
    ("sar406 board --port absent send $FGB --offset 25k", 2, "cannot open absent"),
    ("sar406 board --port absent send m.toml --position 1,2 --nmea t.nmea", 2, "cannot open absent"),
    ("sar406 board --port absent run m.toml --nmea absent.nmea", 2, "absent.nmea"),
    ("sar406 schedule m.toml --duration 1min --position -1,2 | tail -n 1 | sar406 decode -", 0, "1.00000S 2.00000E"),
    ("sar406 generate $FGB --position 1,2 -o new.cf32", 2, "no room for a position"),
    ("sar406 generate 1111111111111110110100000101011011100110100000000100000000000010001000000010000000001001011001010101001001010000 --rate 40k -o new.cf32", 0, ""),
    ("sar406 generate 111111111111111011010000010101101110011010000000010000000000001000100000001 -o new.cf32", 2, "75 bits"),
    ("sar406 scenario m.toml -o new.cf32", 2, "this is a beacon file"),
    ("sar406 generate s.toml -o new.cf32", 2, "this is a scenario"),
    ("{ echo dc_i=0.1; cat head.toml; } | sar406 scenario - -o new.cf32", 2, "below a [receiver] header"),
    ("{ cat head.toml; echo serial=1; } | sar406 scenario - -o new.cf32", 2, "put it in the beacon file"),
    ("{ cat m.toml; echo offset_hz=1; } | sar406 encode -", 2, "as an option"),
];

pub const CONTROL_CHARACTERS: &[Case] = &[
    (r#"sar406 generate "$ODD.toml" --rate 40k -o "$ODD.cf32""#, 0, r"odd\u001b[2J\u009b"),
    (r#"sar406 generate $FGB --radio hackrf -o "$ODD.ci8""#, 0, "odd"),
    (r#"sar406 generate $FGB -o "absent/$ODD""#, 2, "odd"),
    (r#"sar406 generate $FGB --format "$ODD" -o new"#, 2, "odd"),
    (r#"sar406 encode $'absent\nwarning: forged'"#, 2, r"absent\u000awarning"),
    (r#"sar406 analyze $'absent\nwarning: forged.sigmf-data'"#, 2, r"absent\u000awarning"),
    (r#"sar406 encode m.toml $'--odd\nwarning: forged'"#, 2, r"odd\u000awarning"),
    (r#"sar406 "$ODD""#, 2, "odd"),
    (r#"sar406 decode - --json <<< "$ODD""#, 2, "line 1"),
    (r#"sar406 scenario "$ODD-s.toml" -o new.cf32"#, 0, "writing"),
    (r#"sar406 analyze "$ODD.wav""#, 1, ""),
    ("sar406 analyze odd.sigmf-data", 2, "[2J"),
    (r#"sar406 score r.sigmf-meta "$ODD.toml" --json"#, 1, ""),
    (r#"sar406 calibrate "$ODD.toml" -o new.toml"#, 2, "odd"),
    (r#"sar406 bd406 "$ODD.toml""#, 2, "odd"),
    (r#"sar406 board --port "$ODD" status"#, 2, "odd"),
];

#[cfg(feature = "rtl")]
pub const SIMULATIONS: &[Case] = &[
    ("sar406 simulate m.toml -o soft.toml", 2, "is the beacon file"),
    ("sar406 simulate m.toml -o new.cf32 --vcd m.toml", 2, "is the beacon file"),
    ("sar406 simulate m.toml -o new.sigmf-data --vcd new.sigmf-meta", 2, "would both write"),
    ("sar406 simulate m.toml -o - --vcd -", 2, "cannot both"),
    ("sar406 simulate m.toml --position 1,2 --rate 40k --offset 1k -o new.cf32", 0, "equal the model's"),
    ("sar406 board --port sim --capture - status", 2, "cannot both be standard output"),
    ("sar406 board --port sim --capture trims.toml send m.toml --calibration trims.toml", 2, "is the calibration"),
    ("sar406 board --port sim --capture hard.toml send m.toml", 2, "is the beacon file"),
];
