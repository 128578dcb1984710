//! The word that a file uses for each variant of an enum. Reading and writing share these lists.

use flaneur_continuous::scenario::{Choose, ServiceStage};

use super::ground::LinkForm;
use super::values::DistributionFamily;
use super::walking::{PassingSide, WayFinding};

pub(crate) const GRID: &str = "grid";

pub(crate) const FAMILIES: [(&str, DistributionFamily); 3] = [
    ("normal", DistributionFamily::Normal),
    ("lognormal", DistributionFamily::LogNormal),
    ("exponential", DistributionFamily::Exponential),
];

pub(crate) const CHOICE_RULES: [(&str, Choose); 3] = [
    ("weight", Choose::Weight),
    ("distance", Choose::Distance),
    ("congestion", Choose::Congestion),
];

pub(crate) const SERVICE_STAGES: [(&str, ServiceStage); 4] = [
    ("joining", ServiceStage::Joining),
    ("queuing", ServiceStage::Queuing),
    ("called", ServiceStage::Called),
    ("serving", ServiceStage::Serving),
];

pub(crate) const WAY_FINDINGS: [(&str, WayFinding); 2] =
    [("lanes", WayFinding::Lanes), ("shortest", WayFinding::Shortest)];

pub(crate) const PASSING_SIDES: [(&str, PassingSide); 3] =
    [("left", PassingSide::Left), ("right", PassingSide::Right), ("either", PassingSide::Either)];

pub(crate) const LINK_FORMS: [(&str, LinkForm); 2] =
    [("escalator", LinkForm::Escalator), ("stairs", LinkForm::Stairs)];
