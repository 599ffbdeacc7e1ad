/** The thread that runs jobs. */
import { serveJobs } from "../../base/jobs/worker";
import { JOBS } from "./registry";

serveJobs(JOBS);
