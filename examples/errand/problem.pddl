; Corridors (-, |) and ramps (=):
;
;   dock --- lobby --- office
;    ||        |         |
;   store --- hall ---- lab
;    |         |        ||
;   yard ---- canteen - ward
(define (problem morning-round)
  (:domain errand)
  (:objects dock lobby office store hall lab yard canteen ward - room
            letters samples linen lunch toner - parcel)
  (:init (robot-in dock) (upright) (gripper-free)
         (corridor dock lobby) (corridor lobby office) (corridor store hall) (corridor hall lab)
         (corridor yard canteen) (corridor canteen ward) (corridor lobby hall) (corridor office lab)
         (corridor store yard) (corridor hall canteen)
         (ramp dock store) (ramp lab ward)
         (crowded lobby) (crowded canteen)
         (lies-in letters dock) (lies-in samples ward) (lies-in linen yard) (lies-in lunch canteen) (lies-in toner store))
  (:goal (and (lies-in letters office) (lies-in samples lab) (lies-in linen ward) (lies-in lunch lobby) (lies-in toner lobby)
              (robot-in dock)))
  (:metric minimize (total-cost)))
