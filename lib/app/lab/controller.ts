/** The Lab page's side of the server: it holds the state, and turns requests into orders for experiments. */
import { join, sep } from "node:path";
import type { Level } from "../../audio/recordings/recording";
import type { Purpose, SweepProgress } from "../../measure/experiments/progress";
import { trackWork } from "../../base/jobs/pending-work";
import { parse } from "../../base/schema";
import type { Clock } from "../../base/time/clock";
import { Throttle } from "../../base/time/throttle";
import { isRecord, messageOf } from "../../base/words";
import { Activities } from "./activities";
import type { Experiment } from "./experiments";
import type { FileAnalysis } from "./file-analysis";
import { CatalogueCache } from "./catalogue-cache";
import type { Lab, Order } from "./lab";
import { REQUEST, type Request } from "./requests";
import { runId, Runs } from "./runs";
import { type LabState, isUnderWay } from "./state";
import { OWN_FILES, resultName } from "./take-choices";
import { Cancelled, UploadJobs } from "./upload-jobs";

const TELL_EVERY_MS = 150;
const KEPT_ANSWERS = 10;

export class LabController {
  readonly runs = new Runs();
  readonly uploadJobs: UploadJobs;
  private readonly activities: Activities;
  private readonly catalogueCache: CatalogueCache;
  private readonly telling: Throttle<null>;
  private mustSendCatalogue = false;
  private answers: LabState["answers"] = [];
  /** The experiment whose uploads the lab is analysing by itself. */
  private analysingFor: string | undefined;
  private isClosed = false;

  constructor(
    private readonly lab: Lab,
    clock: Clock,
  ) {
    this.uploadJobs = new UploadJobs(lab.work);
    this.activities = new Activities(clock);
    this.catalogueCache = new CatalogueCache(lab, this.runs, {
      plainly: (error) => this.plainly(error),
      changed: () => {
        this.mustSendCatalogue = true;
        this.changed();
      },
    });
    this.telling = new Throttle(clock, TELL_EVERY_MS, () => lab.tell(this.state()));
  }

  /** Looks again at the flows and the disk. It never fails. */
  refresh(): Promise<void> {
    return this.catalogueCache.refresh();
  }

  /** Takes what a browser sent. The answer goes out with the state, and a refusal is also thrown. */
  async ask(sent: unknown): Promise<void> {
    const ticket = isRecord(sent) && typeof sent.ticket === "string" ? sent.ticket.slice(0, 40) : "";
    let refusal: string | undefined;
    try {
      await this.obey(parse(REQUEST, sent));
    } catch (error) {
      refusal = this.plainly(error);
      throw error;
    } finally {
      if (ticket) this.answers = [...this.answers, { ticket, refusal }].slice(-KEPT_ANSWERS);
      this.changed();
    }
  }

  progress(progress: SweepProgress): void {
    const makesReport =
      this.catalogueCache.experiments.find(({ view }) => view.id === progress.node)?.makesReport ?? false;
    this.activities.progress({ ...progress, text: this.plainly(progress.text) }, makesReport);
    if (!isUnderWay(this.activities.get(progress.node))) void this.refresh();
    this.changed();
  }

  levels(node: string, peaks: number[], whole?: Level[]): void {
    for (const id of this.reaching(node)) this.activities.levels(id, peaks, whole);
    this.changed();
  }

  trouble(node: string, text: string): void {
    for (const id of this.reaching(node)) this.activities.trouble(id, this.plainly(text));
    this.changed();
  }

  async reported(node: string, folder: string): Promise<void> {
    await this.refresh();
    for (const id of this.reaching(node)) this.activities.reported(id, runId(folder));
    this.changed();
  }

  /** A calibration is saved by a node after its sweep, which shows that it has done so only by its status. */
  statusChanged(node: string): void {
    const isSaving = ({ view, onward }: Experiment): boolean =>
      view.isCalibration && onward.has(node) && !isUnderWay(this.activities.get(view.id));
    if (this.catalogueCache.experiments.some(isSaving)) void this.refresh();
  }

  stopped(experiment: string): void {
    this.activities.stopped(experiment);
    this.changed();
  }

  /** An error as an operator should read it, without the place of the data folder. */
  plainly(error: unknown): string {
    return messageOf(error).replaceAll(this.lab.dataFolder + sep, "");
  }

  close(): void {
    this.isClosed = true;
    this.catalogueCache.close();
    this.uploadJobs.close();
    this.telling.cancel();
  }

  private async obey(request: Request): Promise<void> {
    const { lab } = this;
    switch (request.action) {
      case "hello":
        await this.refresh();
        this.mustSendCatalogue = true;
        return;
      case "run":
      case "resume": {
        const topic = request.action === "run" ? "restart" : "resume";
        this.start(this.experiment(request), request.size, { topic, size: request.size });
        return;
      }
      case "check":
        this.start(this.experiment(request), "check", { topic: "check" });
        return;
      case "analyse":
        this.analyse(request);
        return;
      case "cancel":
        if (this.analysingFor === request.experiment) this.uploadJobs.cancelAnalysis();
        else if (request.experiment !== OWN_FILES) lab.order(this.experiment(request).view.id, { topic: "cancel" });
        this.activities.stopped(request.experiment);
        return;
      case "continue": {
        // A click from a second browser must not pass for the next change of cable.
        const activity = this.activities.get(request.experiment);
        if (activity?.state === "waiting" && activity.done === request.done)
          lab.order(request.experiment, { topic: "continue" });
        return;
      }
      case "add": {
        const experiment = this.destination(request);
        if (experiment && !experiment.view.takesUploads) throw new Error("This experiment cannot analyse a recording.");
        try {
          for (const take of await lab.uploads.add(experiment, request.uploads))
            await this.uploadJobs.guessMeasure(take);
        } finally {
          await this.refresh();
        }
        return;
      }
      case "assign":
        lab.uploads.get(request.take).assign(request);
        return this.refresh();
      case "remove":
        lab.uploads.remove(request.take);
        return this.refresh();
      case "apply":
      case "undo":
        if (!lab.calibrations().some(({ id }) => id === request.calibration))
          throw new Error("There is no such calibration.");
        await lab[request.action](request.calibration);
        return this.refresh();
    }
  }

  private analyse(request: Extract<Request, { action: "analyse" }>): void {
    const [{ experiment: id, name = "", budget = "none" }, experiment] = [request, this.destination(request)];
    const takes = this.lab.uploads.of(id);
    const views = takes.map(({ view }) => view);
    const [title, simulated] = [
      name.trim() || resultName(views, experiment?.view.title),
      views.some((take) => take.simulated),
    ];
    const forFlow = views.filter(({ measure }) => measure === "experiment").length;
    if (experiment && forFlow === takes.length) {
      this.start(
        experiment,
        "analysis",
        { topic: "restart", takes: takes.map((take) => take.stated()), title },
        simulated,
      );
      return;
    }
    if (forFlow > 0)
      throw new Error("Only some of these files are measured as the experiment does. Choose that for all or for none.");
    this.checkIdle();
    const files = takes.map((take) => take.chosen());
    this.activities.starting(id, "analysis", simulated);
    void trackWork(this.analyseFiles(id, { files, title, budget, store: join(this.lab.dataFolder, "reports") }));
  }

  private async analyseFiles(id: string, analysis: FileAnalysis): Promise<void> {
    this.analysingFor = id;
    try {
      const folder = await this.uploadJobs.analyse(analysis);
      await this.refresh();
      this.activities.reported(id, runId(folder));
    } catch (error) {
      if (!(error instanceof Cancelled)) this.activities.trouble(id, this.plainly(error));
    }
    this.analysingFor = undefined;
    this.changed();
  }

  /** One at a time, because experiments share the boards, the sound card and the cables. */
  private checkIdle(): void {
    const busy = this.catalogueCache.experiments.find((other) => isUnderWay(this.activities.get(other.view.id)));
    if (busy) throw new Error(`"${busy.view.title}" is running. Wait for it, or cancel it.`);
    if (this.analysingFor !== undefined) throw new Error("Some files are being analysed. Wait for that, or stop it.");
  }

  private start({ view }: Experiment, purpose: Purpose, order: Order, simulated = view.simulated): void {
    this.checkIdle();
    if (view.sizes.length === 0) throw new Error(view.problem);
    this.activities.starting(view.id, purpose, simulated);
    this.lab.order(view.id, order);
  }

  private experiment({ experiment }: { experiment: string }): Experiment {
    const found = this.catalogueCache.experiments.find(({ view }) => view.id === experiment);
    if (!found) throw new Error("That experiment is no longer deployed. Choose another.");
    return found;
  }

  private destination(request: { experiment: string }): Experiment | undefined {
    return request.experiment === OWN_FILES ? undefined : this.experiment(request);
  }

  private reaching(node: string): string[] {
    return this.catalogueCache.experiments.filter(({ onward }) => onward.has(node)).map(({ view }) => view.id);
  }

  private changed(): void {
    if (!this.isClosed && this.catalogueCache.catalogue) this.telling.offer(null);
  }

  private state(): LabState {
    const [{ edition, catalogue }, { answers, mustSendCatalogue }] = [this.catalogueCache, this];
    this.mustSendCatalogue = false;
    return { edition, ...(mustSendCatalogue && { catalogue }), activities: this.activities.snapshot(), answers };
  }
}
