; A service robot carries parcels round a building, one at a time. Costs are in seconds.
(define (domain errand)
  (:requirements :typing :negative-preconditions :conditional-effects :probabilistic-effects :action-costs)
  (:types room parcel)
  (:predicates
    (robot-in ?r - room) (lies-in ?p - parcel ?r - room) (carrying ?p - parcel) (gripper-free) (upright)
    (corridor ?a ?b - room) (ramp ?a ?b - room) (crowded ?r - room))
  (:functions (total-cost) (energy))

  ; In a crowded room, people may block the way.
  (:action drive
    :parameters (?from ?to - room)
    :precondition (and (upright) (robot-in ?from) (or (corridor ?from ?to) (corridor ?to ?from)))
    :effect (and (increase (total-cost) 6) (increase (energy) 1)
                 (when (not (crowded ?to)) (and (not (robot-in ?from)) (robot-in ?to)))
                 (when (crowded ?to) (probabilistic 0.6 (and (not (robot-in ?from)) (robot-in ?to))))))

  ; A ramp is a short cut. A parcel may slide off on it, and once in a long while the robot tips over.
  (:action take-ramp
    :parameters (?from ?to - room)
    :precondition (and (upright) (robot-in ?from) (or (ramp ?from ?to) (ramp ?to ?from)))
    :effect (and (increase (total-cost) 4) (increase (energy) 3)
                 (not (robot-in ?from)) (robot-in ?to)
                 (probabilistic 0.002 (not (upright)))
                 (forall (?p - parcel)
                   (when (carrying ?p)
                     (probabilistic 0.25 (and (not (carrying ?p)) (gripper-free) (lies-in ?p ?from)))))))

  (:action pick-up
    :parameters (?p - parcel ?r - room)
    :precondition (and (upright) (gripper-free) (robot-in ?r) (lies-in ?p ?r))
    :effect (and (increase (total-cost) 2) (increase (energy) 0.5)
                 (probabilistic 0.8 (and (not (lies-in ?p ?r)) (not (gripper-free)) (carrying ?p)))))

  (:action put-down
    :parameters (?p - parcel ?r - room)
    :precondition (and (upright) (robot-in ?r) (carrying ?p))
    :effect (and (increase (total-cost) 1) (not (carrying ?p)) (gripper-free) (lies-in ?p ?r))))
