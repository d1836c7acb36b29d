# Model-translated.
- en: ID of the latest repricing
  de: ID der letzten Neuberechnung
  fr: Identifiant du dernier recalcul
  nl: ID van de laatste herberekening
- en: A price has been applied to this history again since. Undo that first, with the ID {fix_id}.
  de: Auf diesen Verlauf wurde seither erneut ein Preis angewendet. Mache zuerst das rückgängig, mit der ID {fix_id}.
  fr: Un prix a de nouveau été appliqué à cet historique depuis. Annulez d'abord cela, avec l'identifiant {fix_id}.
  nl: Sindsdien is er opnieuw een prijs op deze geschiedenis toegepast. Maak dat eerst ongedaan, met de ID {fix_id}.
