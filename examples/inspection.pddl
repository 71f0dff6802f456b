; A drone has to photograph a mast and come home. The wind is drawn at the start, and the best route depends on it.
; One file holds both the domain and the problem.
(define (domain inspection)
  (:requirements :typing :negative-preconditions :conditional-effects :probabilistic-effects :rewards)
  (:types spot)
  (:constants mast - spot)
  (:predicates (at ?s - spot) (sheltered ?a ?b - spot) (exposed ?a ?b - spot) (windy) (photographed))

  (:action fly-low
    :parameters (?from ?to - spot)
    :precondition (and (at ?from) (or (sheltered ?from ?to) (sheltered ?to ?from)))
    :effect (and (decrease (reward) 8) (not (at ?from)) (at ?to)))

  ; In wind, one flight in ten ends nowhere.
  (:action fly-high
    :parameters (?from ?to - spot)
    :precondition (and (at ?from) (or (exposed ?from ?to) (exposed ?to ?from)))
    :effect (and (decrease (reward) 5) (not (at ?from))
                 (when (not (windy)) (at ?to))
                 (when (windy) (probabilistic 0.9 (at ?to)))))

  (:action photograph
    :precondition (at mast)
    :effect (and (decrease (reward) 1)
                 (when (not (windy)) (photographed))
                 (when (windy) (probabilistic 1/4 (photographed))))))

(define (problem north-mast)
  (:domain inspection)
  (:objects pad trees - spot)
  (:init (at pad) (sheltered pad trees) (sheltered trees mast) (exposed pad mast)
         (probabilistic 0.3 (windy)))
  (:goal (and (photographed) (at pad))))
