//! Every public item of the `flaneur` crate. Most of this file is checked by compiling it.

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use flaneur::{
    AddToLibrary, BuildLibrary, Calibrate, CheckScenario, Compare, DataSet, DateOrder, DecimalMark,
    Demo, DeriveDemand, Error, Explain, ExportLayout, Featurize, Fetch, FundamentalDiagram,
    ImportLayout, Info, Ingest, Init, MeasureCrowd, MeasurePaths, Model, NodeLayout, Optimiser,
    OptimizeLayout, Part, Pipeline, Preset, Report, ScoreLayout, ScoreTracking, Simulate,
    SimulateCameras, Summary, TestSurrogate, TimeUnit, Tune, Unit, Venue, Verify,
};

use super::folder::Folder;

/// Checks that each of the types has each of the methods, which take and return the command.
macro_rules! setters {
    ($($command:ty),+ => $methods:tt) => { $(setters!(@one $command, $methods);)+ };
    (@one $command:ty, { $($method:ident($($argument:ty)?))* }) => {
        $(let _: fn($command $(, $argument)?) -> $command = <$command>::$method;)*
    };
}

/// The traits that every public type has.
fn is_plain_value<T: Debug + Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}

/// `P` and `Q` stand for any paths, `L` for any list of paths, and `I` for any id.
fn constructors<P, Q, L, I>()
where
    P: Into<PathBuf>,
    Q: Into<PathBuf>,
    L: IntoIterator<Item = Q>,
    I: ToString,
{
    let _: fn(P, Q) -> Ingest = Ingest::new;
    let _: fn(P) -> Info = Info::new;
    let _: fn(P, Q) -> Featurize = Featurize::new;
    let _: fn(P, Q) -> DeriveDemand = DeriveDemand::new;
    let _: fn(L, P) -> BuildLibrary = BuildLibrary::new;
    let _: fn(P, L) -> AddToLibrary = AddToLibrary::new;
    let _: fn(P, Q, I, f64, PathBuf) -> Explain = Explain::new;
    let _: fn(PathBuf, Q, I, f64, P) -> Explain = Explain::new;
    let _: fn(L, P) -> Tune = Tune::new;
    let _: fn() -> Tune = Default::default;
    let _: fn(L, P) -> Calibrate = Calibrate::new;
    let _: fn() -> Calibrate = Default::default;
    let _: fn(P, Q) -> Simulate = Simulate::from_scenario;
    let _: fn(P, Q) -> Simulate = Simulate::from_arrivals;
    let _: fn(P, Q) -> Simulate = Simulate::from_replay;
    let _: fn(P, Q) -> Simulate = Simulate::from_floor;
    let _: fn(P, Q, P) -> Simulate = Simulate::from_map;
    let _: fn(P, Q, Q) -> Simulate = Simulate::from_map;
    let _: fn(P) -> CheckScenario = CheckScenario::new;
    let _: fn() -> Verify = Verify::new;
    let _: fn() -> Verify = Default::default;
    let _: fn(P, Q) -> SimulateCameras = SimulateCameras::new;
    let _: fn(P, Q) -> Compare = Compare::new;
    let _: fn(P) -> Report = Report::new;
    let _: fn(P) -> MeasurePaths = MeasurePaths::new;
    let _: fn(P) -> MeasureCrowd = MeasureCrowd::new;
    let _: fn(P) -> FundamentalDiagram = FundamentalDiagram::new;
    let _: fn(P, Q) -> ScoreTracking = ScoreTracking::new;
    let _: fn(P, Q) -> ImportLayout = ImportLayout::new;
    let _: fn(P) -> ScoreLayout = ScoreLayout::new;
    let _: fn(P, Q) -> OptimizeLayout = OptimizeLayout::new;
    let _: fn(P, Q) -> ExportLayout = ExportLayout::new;
    let _: fn() -> TestSurrogate = Default::default;
    let _: fn(P, Q) -> Pipeline = Pipeline::new;
    let _: fn(DataSet) -> Fetch = Fetch::new;
    let _: fn(P) -> Init = Init::new;
    let _: fn(P) -> Demo = Demo::new;
}

/// `P` stands for any path and `S` for any text. `M` and `W` convert into a model and a part.
fn options<P: Into<PathBuf>, S: Into<String>, M: Into<Model>, W: Into<Part>>() {
    setters!(Ingest, Info => {
        and_input(P) fps(f64) unit(Unit) scale(f64) rig(P) columns(S) class(S) time_unit(TimeUnit)
        decimal(DecimalMark) date_order(DateOrder) timezone(S) encoding(S) sheet(S) skip_bad_rows()
    });
    setters!(Ingest => {
        max_gap(f64) fill_gaps(f64) smooth(f64) floor(P) max_offset(f64) min_duration(f64)
        provenance(P) output_fps(f64) no_clean() stitch() no_merge()
    });
    setters!(Info => { output(P) });
    setters!(Featurize => { floor(P) step(f64) sight(f64) radius(f64) radius_per_speed(f64) });
    setters!(DeriveDemand => { floor(P) gate_radius(f64) });

    setters!(AddToLibrary => { floor(P) output(P) });
    setters!(Explain => { floor(P) preset(Preset) seed(u64) });
    setters!(Calibrate, Tune => {
        floor(P) fit(S) test(P) params(P) objective(S) nodes(usize) report(P) seed(u64)
        optimiser(Optimiser) budget(usize) minutes(f64) restarts(usize) seeds(usize)
        climb_step(f64) climb_rounds(usize) climb_threshold(f64) hold_back(f64) no_screen()
    });
    setters!(Calibrate => {
        scenario(P) model(Model) library(P) duration(f64) truth(P) scatter(f64) vary(S) dummy(S)
    });
    setters!(Tune => { samples(P) });

    setters!(Simulate => {
        model(Model) library(P) preset(Preset) floor(P) params(P) seed(u64) multiply(f64)
        duration(f64) visitors(usize) cell(f64) report(P) without(W) set(S) agent(P) exact()
    });
    setters!(CheckScenario => { scale(f64) output(P) });
    setters!(Verify => { model(M) case(S) library(P) params(P) seed(u64) output(P) });
    setters!(SimulateCameras => { cameras(usize) overlap(f64) jitter(f64) max_offset(f64) seed(u64) });

    setters!(Compare, Report, MeasurePaths, MeasureCrowd, FundamentalDiagram => { output(P) step(f64) });
    setters!(Report, MeasurePaths, MeasureCrowd, FundamentalDiagram => { start(f64) end(f64) });
    setters!(Compare, Report, MeasureCrowd, FundamentalDiagram => {
        floor(P) places(P) speed_window(f64) cut_off(f64) zone(S) line(S)
    });
    setters!(Compare, Report, MeasurePaths => {
        divider_min(f64) divider_max(f64) pattern(usize) tolerance(f64) absolute_tolerance([f64; 3])
    });
    setters!(Compare, Report => { export(P) title(S) seed(u64) nodes(usize) node_layout(NodeLayout) });
    setters!(Compare => { and_simulated(P) });
    setters!(MeasureCrowd => { export(P) });
    setters!(FundamentalDiagram => { and_tracks(P) });
    setters!(ScoreTracking => { within(f64) output(P) });

    setters!(ImportLayout, ScoreLayout, OptimizeLayout, ExportLayout, TestSurrogate => {
        part(usize) brief(P) venue(Venue) shoppers(usize) duration(f64) input(P) wishes(S) mix(S)
        weights(S) site_type(S)
    });
    setters!(ScoreLayout => { output(P) seed(u64) seeds(usize) });
    setters!(OptimizeLayout => {
        report(P) count(usize) budget(usize) restarts(usize) seed(u64) lock(S) free_entrances() exact()
    });
    setters!(ExportLayout => { features(P) model(Model) });
    setters!(TestSurrogate => { output(P) layouts(usize) seed(u64) });

    setters!(Pipeline => { seed(u64) force() });
    setters!(Fetch => { mirror(S) });
    setters!(Init => { data(DataSet) });
    setters!(Demo => { seed(u64) });
}

#[test]
fn commands_have_their_constructors_options_and_run() {
    constructors::<&str, PathBuf, [PathBuf; 1], u32>();
    options::<&Path, &str, Model, Part>();
    macro_rules! commands {
        ($($command:ty),*) => {$(
            is_plain_value::<$command>();
            let _: fn($command) -> Result<Summary, Error> = <$command>::run;
        )*};
    }
    commands! {
        AddToLibrary, BuildLibrary, Calibrate, CheckScenario, Compare, Demo, DeriveDemand, Explain,
        ExportLayout, Featurize, Fetch, FundamentalDiagram, ImportLayout, Info, Ingest, Init,
        MeasureCrowd, MeasurePaths, OptimizeLayout, Pipeline, Report, ScoreLayout, ScoreTracking,
        Simulate, SimulateCameras, TestSurrogate, Tune, Verify
    }
}

#[test]
fn enums_have_their_variants() {
    fn are_distinct<T: Copy + Eq + Debug>(variants: &[T]) {
        for (index, variant) in variants.iter().enumerate() {
            assert!(!variants[..index].contains(variant), "{variant:?}");
        }
    }
    macro_rules! variants {
        ($($name:ident { $($variant:ident)* })*) => {$(
            is_plain_value::<$name>();
            are_distinct(&[$($name::$variant),*]);
            $(assert!(matches!($name::$variant, $name::$variant));)*
        )*};
    }
    variants! {
        DataSet { EthUcy Juelich Wildtrack }
        DateOrder { DayFirst MonthFirst }
        DecimalMark { Point Comma }
        Model { Learned Reynolds SocialForce Orca Sensor Grid }
        NodeLayout { Centres Random }
        Optimiser { CmaEs HillClimbing }
        Part { KMeans Regression Guard Learning }
        Preset { Default Paper }
        TimeUnit { Seconds Milliseconds Microseconds Nanoseconds }
        Unit { Metres Centimetres Millimetres Feet }
        Venue { Mall Station ThemePark Campus }
    }
}

#[test]
fn units_and_conventions_are_read_from_their_words_and_printed_as_the_first() {
    fn has_words<T>(variant: T, words: &str)
    where
        T: Copy + Eq + Debug + Display + FromStr<Err = String> + TryFrom<String, Error = String>,
    {
        assert_eq!(words.split(' ').next(), Some(variant.to_string().as_str()));
        for word in words.split(' ') {
            assert_eq!(word.parse(), Ok(variant));
            assert_eq!(T::try_from(word.to_ascii_uppercase()), Ok(variant));
        }
        assert!("none-such".parse::<T>().is_err());
    }
    has_words(Unit::Metres, "m metre metres meter meters");
    has_words(Unit::Centimetres, "cm centimetre centimetres centimeter centimeters");
    has_words(Unit::Millimetres, "mm millimetre millimetres millimeter millimeters");
    has_words(Unit::Feet, "ft feet");
    has_words(TimeUnit::Seconds, "s sec secs second seconds");
    has_words(TimeUnit::Milliseconds, "ms msec millis milliseconds");
    has_words(TimeUnit::Microseconds, "us \u{b5}s \u{3bc}s microseconds");
    has_words(TimeUnit::Nanoseconds, "ns nanoseconds");
    has_words(DateOrder::DayFirst, "dmy");
    has_words(DateOrder::MonthFirst, "mdy");
    has_words(DecimalMark::Point, "point .");
    has_words(DecimalMark::Comma, "comma ,");
}

#[test]
fn a_summary_has_text_notes_and_figures() {
    is_plain_value::<Summary>();
    let _: fn(&Summary) -> &[String] = Summary::notes;
    let _: fn(&Summary, &str) -> Option<f64> = Summary::number;
    let _: fn(&Summary) -> String = Summary::to_json;

    let folder = Folder::new();
    let summary = CheckScenario::new(folder.path("floor.wkt")).run().unwrap();
    let figures: serde_json::Value = serde_json::from_str(&summary.to_json()).unwrap();
    assert_eq!(figures, folder.figures("sim check floor.wkt"));
    assert_eq!(figures["notes"], serde_json::json!(summary.notes()));
    assert_eq!((summary.number("area"), summary.number("no.such.key")), (Some(30.0), None));
    assert_eq!(format!("{summary}\n").as_bytes(), folder.run("sim check floor.wkt").stdout);

    let summary = Pipeline::new(folder.path("cameras.toml"), folder.path("out")).run().unwrap();
    assert_eq!(summary.number("stages.0.rows"), Some(6.0));
}

#[test]
fn an_error_has_a_file_a_line_a_cause_and_a_remedy() {
    is_plain_value::<Error>();
    let _: fn(&Error) -> Option<&Path> = Error::file;
    let _: fn(&Error) -> Option<u64> = Error::line;
    let _: fn(&Error) -> &str = Error::cause;
    let _: fn(&Error) -> &str = Error::remedy;

    let folder = Folder::new();
    let path = folder.path("bad.csv");
    std::fs::write(&path, "id,t,x,y\n1,0,0,0\n1,1,oops,0\n").unwrap();
    let outcome: flaneur::Result<Summary> = Ingest::new(&path, folder.path("out.csv")).run();
    let error = outcome.unwrap_err();
    assert_eq!((error.file(), error.line()), (Some(path.as_path()), Some(3)));
    assert!(error.cause().contains("oops") && error.remedy().contains("--skip-bad-rows"), "{error}");
    assert!(error == error.clone());
    let boxed: Box<dyn std::error::Error + Send + Sync> = error.clone().into();
    let text = boxed.to_string();
    assert!(["bad.csv", error.cause(), error.remedy()].iter().all(|part| text.contains(part)));
}

#[test]
fn a_type_writes_the_bytes_of_its_command() {
    let folder = Folder::new();
    let at = |name| folder.path(name);
    // The command line writes `output` again, after the type did.
    let agrees = |outcome: flaneur::Result<Summary>, arguments: &str, output: &str| {
        outcome.unwrap_or_else(|error| panic!("{arguments}: {error}"));
        let bytes = folder.bytes(output);
        std::fs::remove_file(folder.path(output)).unwrap();
        folder.figures(&format!("{arguments} -o {output}"));
        assert!(bytes == folder.bytes(output), "{arguments}");
    };
    agrees(
        Simulate::from_scenario(at("hall.toml"), at("real.csv")).model(Model::Orca).seed(5).run(),
        "sim run hall.toml --model orca --seed 5",
        "real.csv",
    );
    agrees(
        Ingest::new(at("frames.csv"), at("read.csv")).fps(5.0).unit(Unit::Feet).smooth(1.0).run(),
        "tracks ingest frames.csv --fps 5 --unit ft --smooth 1",
        "read.csv",
    );
    agrees(
        Featurize::new(at("real.csv"), at("s.parquet")).floor(at("hall.wkt")).sight(4.0).run(),
        "tracks featurize real.csv --floor hall.wkt --sight 4",
        "s.parquet",
    );
    agrees(
        BuildLibrary::new([at("s.parquet")], at("new.library")).run(),
        "learn build-library s.parquet",
        "new.library",
    );
    let replay = Simulate::from_replay(at("real.csv"), at("sim.csv")).floor(at("hall.wkt"));
    agrees(
        replay.library(at("new.library")).preset(Preset::Paper).without(Part::KMeans).run(),
        "sim run --replay real.csv --floor hall.wkt --library new.library --preset paper --without k-means",
        "sim.csv",
    );
    let arrivals = Simulate::from_arrivals(at("arrivals.csv"), at("two.csv"));
    agrees(
        arrivals.model(Model::Orca).set("orca.radius=0.3").duration(4.0).run(),
        "sim run --arrivals arrivals.csv --model orca --set orca.radius=0.3 --duration 4",
        "two.csv",
    );
    let mall = Simulate::from_map(at("mall-layout.png"), at("mall-features.bmp"), at("mall.csv"));
    agrees(
        mall.model(Model::Grid).visitors(3).run(),
        "sim run --model grid --map mall-layout.png --features mall-features.bmp --visitors 3",
        "mall.csv",
    );
    agrees(
        Compare::new(at("real.csv"), at("sim.csv")).nodes(10).output(at("score.json")).run(),
        "eval compare real.csv sim.csv --nodes 10",
        "score.json",
    );
}
