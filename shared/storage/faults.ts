import { RunError } from '../base/errors.ts';

export const changed = (location: string): RunError =>
  new RunError(`${location} changed during the run. Start the run again once the file is complete.`);

export const deleted = (location: string): RunError =>
  new RunError(`${location} was deleted during the run. Start it again in a new folder.`);
