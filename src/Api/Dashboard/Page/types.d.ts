// What the service sends, as far as the dashboard reads it.

export interface Snapshot {
  sequence: number;
  elapsedSeconds: number;
  goalProbability: number;
  deadEndProbability: number;
  replanProbability: number;
  mcmpCost: number | null;
  fpCost: number | null;
  resources: Record<string, number>;
  costBound: number | null;
  probabilityBound: number;
  gap: number | null;
  meetsConstraints?: boolean | null;
  policyStates: number;
  arrival?: Arrival | null;
  simulated?: { runs: number; goalProbability: number; goalProbabilityError: number; cost: number; costError: number } | null;
}

export interface Arrival {
  meanSeconds: number;
  p50: number;
  p90: number;
  p99: number;
  simulated?: boolean;
}

export interface Job {
  id: string;
  name: string | null;
  status: string;
  stopReason: string | null;
  algorithm: string;
  objective: string;
  createdAt: string;
  warnings: string[];
  error: string | null;
  best: Snapshot | null;
  site?: { name: string; version: number } | null;
}

export interface Graph {
  states: { label: string; role: 'acts' | 'goal' | 'deadEnd' | 'open'; giveUpShare: number }[];
  steps: { from: number; to: number; action: string; share: number; probability: number }[];
}

export interface EdgeName {
  from: string;
  to: string;
}

export interface Figures {
  seconds: number;
  retryProbability: number;
  failureProbability: number;
}

export interface Edge extends EdgeName, Figures {
  meters: number;
  doors: string[];
  lift: string | null;
  barrier: 'vehicle' | 'setting' | 'closure' | null;
}

export interface Learned extends EdgeName, Figures {
  attempts: number;
}

/** A map, in the form that a stored site has. */
export interface Network {
  nodes: { name: string; x: number; y: number; level: string; named: boolean }[];
  edges: Edge[];
  passages: { name: string; blockedProbability: number; edges: EdgeName[] }[];
  learned?: { edges: Learned[]; passages: { name: string; checks: number; blockedProbability: number }[] };
}

export interface Closures {
  edges: EdgeName[];
  nodes: string[];
  passages: string[];
}

export interface Site extends Network {
  name: string;
  version: number;
  format: string;
  warnings: string[];
  closures: Closures;
}

export interface Preview {
  file: number;
  network: Network;
  format: string;
  warnings: string[];
  stations: Record<string, string[]>;
  choices: Record<string, { offered: string[]; chosen: string | null }>;
  restrictsLoads: boolean;
}

/** Nodes are numbered by their place in the network's list. */
export interface Mission {
  starts: Spot[];
  goals: number[];
  stops: { name: string; nodes: number[] }[];
  chargers: number[];
}

/** A node, or a point that share of the way from it to another. */
export interface Spot {
  node: number;
  toward?: number | null;
  share?: number;
}

export interface JobFloor {
  network: Network | null;
  mission: Mission | null;
}

export interface Flow {
  from: number;
  to: number;
  times: number;
}

export interface Traffic {
  moves: Flow[];
  events: { node: number; kind: 'check' | 'wait' | 'serve' | 'charge' | 'giveUp' | 'undecided'; times: number }[];
}

export interface Wave {
  robots: { name: string; mission: string | null; start: Spot; ends: number[]; stops: number[]; moves: Flow[];
    fpCost: number | null; goalProbability: number | null; }[];
  shared: { name: string; load: number; capacity: number | null; price: number; edges: [number, number][] }[];
  unassigned: { mission: string; reason: string }[];
}

export interface Picture {
  graph?: Graph | null;
  traffic?: Traffic | null;
  wave?: Wave | null;
}

/** Each step is an action with the state that it is taken in. The last has no action. */
export interface Run {
  steps: { at: Spot | null; action: string | null; seconds: number; battery: number | null; blocked: string[] }[];
  ending: string;
}

/** What is drawn on top of a floor. */
export interface Overlay {
  mission?: Mission | null;
  traffic?: Traffic | null;
  wave?: Wave | null;
  /** The robot of the wave that stands out. */
  robot?: string | null;
  /** Which learned figure colours the lanes. */
  coloring?: string;
}

export interface Point {
  x: number;
  y: number;
}
