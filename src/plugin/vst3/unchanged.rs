//! The interfaces that go to the framework as they are.

use super::Layer;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ChannelContext::IInfoListenerTrait;
use nice_plug::wrapper::vst3::vst3::Steinberg::{Vst::*, *};

impl IPluginBaseTrait for Layer {
    forward! { IPluginBaseTrait:
        fn initialize(context: *mut FUnknown) -> tresult;
        fn terminate() -> tresult;
    }
}

impl IMidiMappingTrait for Layer {
    forward! { IMidiMappingTrait:
        fn getMidiControllerAssignment(
            bus: i32, channel: i16, controller: CtrlNumber, id: *mut ParamID
        ) -> tresult;
    }
}

impl INoteExpressionControllerTrait for Layer {
    forward! { INoteExpressionControllerTrait:
        fn getNoteExpressionCount(bus: i32, channel: i16) -> i32;
        fn getNoteExpressionInfo(
            bus: i32, channel: i16, index: i32, info: *mut NoteExpressionTypeInfo
        ) -> tresult;
        fn getNoteExpressionStringByValue(
            bus: i32, channel: i16, id: NoteExpressionTypeID, value: f64, text: *mut String128
        ) -> tresult;
        fn getNoteExpressionValueByString(
            bus: i32, channel: i16, id: NoteExpressionTypeID, text: *const TChar, value: *mut f64
        ) -> tresult;
    }
}

impl IProcessContextRequirementsTrait for Layer {
    forward! { IProcessContextRequirementsTrait:
        fn getProcessContextRequirements() -> u32;
    }
}

impl IUnitInfoTrait for Layer {
    forward! { IUnitInfoTrait:
        fn getUnitCount() -> i32;
        fn getUnitInfo(index: i32, info: *mut UnitInfo) -> tresult;
        fn getProgramListCount() -> i32;
        fn getProgramListInfo(index: i32, info: *mut ProgramListInfo) -> tresult;
        fn getProgramName(list: ProgramListID, program: i32, name: *mut String128) -> tresult;
        fn getProgramInfo(
            list: ProgramListID, program: i32, attribute: Vst::CString, value: *mut String128
        ) -> tresult;
        fn hasProgramPitchNames(list: ProgramListID, program: i32) -> tresult;
        fn getProgramPitchName(
            list: ProgramListID, program: i32, pitch: i16, name: *mut String128
        ) -> tresult;
        fn getSelectedUnit() -> UnitID;
        fn selectUnit(unit: UnitID) -> tresult;
        fn getUnitByBus(
            media: MediaType, direction: BusDirection, bus: i32, channel: i32, unit: *mut UnitID
        ) -> tresult;
        fn setUnitProgramData(list: i32, program: i32, data: *mut IBStream) -> tresult;
    }
}

impl IInfoListenerTrait for Layer {
    forward! { IInfoListenerTrait:
        fn setChannelContextInfos(list: *mut IAttributeList) -> tresult;
    }
}
