//! The controls.

use crate::plugin::Inputs;
use crate::show::CcMap;
use egui::{DragValue, Grid, Ui};
use nice_plug::prelude::{Param, ParamSetter};
use nice_plug_egui::widgets::ParamSlider;

pub(super) fn inputs(ui: &mut Ui, inputs: &Inputs, setter: &ParamSetter) {
    ui.horizontal(|ui| {
        let mut follow = inputs.follow.value();
        if ui.checkbox(&mut follow, "Follow").changed() {
            setter.begin_set_parameter(&inputs.follow);
            setter.set_parameter(&inputs.follow, follow);
            setter.end_set_parameter(&inputs.follow);
        }
        if ui.button("Reset").on_hover_text("Wait at the start bar again").clicked() {
            inputs.press_reset();
        }
    });
    Grid::new("inputs").show(ui, |ui| {
        slider(ui, &inputs.start_bar, setter);
        slider(ui, &inputs.mode, setter);
        slider(ui, &inputs.transpose, setter);
        slider(ui, &inputs.midi_channel, setter);
    });
}

fn slider(ui: &mut Ui, param: &impl Param, setter: &ParamSetter) {
    ui.label(param.name());
    ui.add(ParamSlider::for_param(param, setter).with_width(240.0));
    ui.end_row();
}

pub(super) fn cc_map(ui: &mut Ui, map: &mut CcMap) {
    let mut defaults = CcMap::default();
    ui.collapsing("MIDI controller numbers", |ui| {
        Grid::new("cc_map").show(ui, |ui| {
            for ((name, number), (_, default)) in map.entries().into_iter().zip(defaults.entries())
            {
                let mut on = number.is_some();
                if ui.checkbox(&mut on, name).changed() {
                    *number = default.filter(|_| on);
                }
                if let Some(number) = number {
                    ui.add(DragValue::new(number).range(0..=CcMap::HIGHEST).prefix("CC "));
                }
                ui.end_row();
            }
        });
    });
}
