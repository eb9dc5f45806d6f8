export interface StageSummary {
  name: string;
  tasks: number;
  /** How many different threads or Lambdas ran them. */
  workers: number;
  /** Of input read. */
  bytes: number;
  seconds: number;
  /** The sum over the tasks. */
  taskSeconds: number;
}

/** One task on the run's timeline, in seconds since the run began. */
export interface TaskTiming {
  stage: string;
  worker: string;
  start: number;
  end: number;
}

/** How a run has gone so far. */
export interface History {
  stages: StageSummary[];
  tasks: TaskTiming[];
  skipped: number;
  warnings: string[];
}
