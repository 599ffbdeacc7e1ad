import type { Models } from "../stats/models";
import { counted, figure } from "../../base/words";
import { chance, statistic } from "./cells";
import { markup, note, type Part, table, words } from "./html";

export function modelTables({ measure, anova, mixedModel }: Models & { measure: string }): Part {
  return [
    markup`<h3>Repeated-measures ANOVA: ${measure}</h3>`,
    "reason" in anova
      ? note(`Not fitted: ${anova.reason}.`)
      : [
          table(
            ["effect", "df", "F", "p", "generalised η²"],
            anova.effects.map(({ effect, df, F, p, ges, reason }) => [
              effect,
              df.join(", "),
              statistic(F),
              chance(p),
              ges?.toFixed(3) ?? words(reason),
            ]),
          ),
          note(
            `On the means of ${counted(anova.trials, "trial")}${anova.trialsLeftOut > 0 ? `; ${anova.trialsLeftOut} more lacked a condition` : ""}.`,
          ),
        ],
    markup`<h3>Mixed model: ${measure}</h3>`,
    "reason" in mixedModel
      ? note(`Not fitted: ${mixedModel.reason}.`)
      : [
          table(
            ["effect", "df", "F", "p"],
            mixedModel.effects.map(({ effect, df, F, p }) => [effect, df.join(", "), statistic(F), chance(p)]),
          ),
          note(
            `SD between trials ${figure(mixedModel.trialSd)}. Residual SD by ${mixedModel.varianceBy}: ${Object.entries(
              mixedModel.deviceSd,
            )
              .map(([level, sd]) => `${level} ${figure(sd)}`)
              .join(", ")}. REML log-likelihood ${mixedModel.logLik.toFixed(2)}.`,
          ),
          mixedModel.additiveTukey.length > 0 &&
            table(
              ["factor", "Tukey contrast", "estimate", "SE", "z", "p"],
              mixedModel.additiveTukey.map(({ factor, contrast, estimate, se, z, p }) => [
                factor,
                contrast,
                figure(estimate),
                figure(se),
                statistic(z),
                chance(p),
              ]),
              2,
            ),
          mixedModel.notes.map(note),
        ],
  ];
}
