# Model-translated.
- {en: Protected message, de: Geschützte Nachricht, fr: Message protégé, nl: Beveiligd bericht}
- {en: Get message, de: Nachricht abrufen, fr: Obtenir le message, nl: Bericht ophalen}
- en: Answers with a meter's current message, even one that the utility has marked protected.
  de: Antwortet mit der aktuellen Nachricht eines Zählers, auch wenn der Versorger sie als geschützt markiert hat.
  fr: Renvoie le message actuel d'un compteur, même si le fournisseur l'a marqué comme protégé.
  nl: Antwoordt met het huidige bericht van een meter, ook als de leverancier het als beveiligd heeft gemarkeerd.
