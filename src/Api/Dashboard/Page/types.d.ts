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
}

export interface Graph {
  states: { label: string; role: 'acts' | 'goal' | 'deadEnd' | 'open'; giveUpShare: number }[];
  steps: { from: number; to: number; action: string; share: number; probability: number }[];
}

export interface Floor {
  nodes: { name: string; x: number; y: number; level: string }[];
  lanes: [number, number][];
  passages: { name: string; blockedProbability: number; lanes: [number, number][] }[];
  start: number;
  goals: number[];
}

export interface Traffic {
  moves: { from: number; to: number; times: number }[];
  checks: { node: number; times: number }[];
  stops: { node: number; times: number }[];
}

export interface Picture {
  graph: Graph | null;
  traffic: Traffic | null;
}

export interface Point {
  x: number;
  y: number;
}
