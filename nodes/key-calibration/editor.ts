import { register } from "../shared/editor/register";
import { SETTINGS } from "./settings";

register({ settings: SETTINGS, isLab: true, outputs: ["held-out errors"], describe: () => "key calibration" });
