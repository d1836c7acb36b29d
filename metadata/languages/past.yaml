# Model-translated.
- en: Correct the past as well
  de: Auch die Vergangenheit korrigieren
  fr: Corriger aussi le passé
  nl: Ook het verleden corrigeren
- en: The use and cost booked so far change by the same factor. The meter's card can undo that.
  de: Der bisher gebuchte Verbrauch und seine Kosten ändern sich um denselben Faktor. Die Karte des Zählers kann das rückgängig machen.
  fr: La consommation et le coût déjà comptés changent du même facteur. La carte du compteur permet d'annuler cela.
  nl: Het tot nu toe geboekte verbruik en de kosten veranderen met dezelfde factor. De kaart van de meter kan dat ongedaan maken.
- en: "{name}, {when}: {booked} booked, {right} used"
  de: "{name}, {when}: {booked} gebucht, {right} verbraucht"
  fr: "{name}, {when} : {booked} comptés, {right} consommés"
  nl: "{name}, {when}: {booked} geboekt, {right} verbruikt"
- en: "{name}, {when}: {booked} booked, no use known"
  de: "{name}, {when}: {booked} gebucht, kein Verbrauch bekannt"
  fr: "{name}, {when} : {booked} comptés, aucune consommation connue"
  nl: "{name}, {when}: {booked} geboekt, geen verbruik bekend"
- en: "{line} (not certain)"
  de: "{line} (nicht sicher)"
  fr: "{line} (incertain)"
  nl: "{line} (niet zeker)"
- en: "{count} smaller faults since {day}"
  de: "{count} kleinere Fehler seit {day}"
  fr: "{count} erreurs plus petites depuis le {day}"
  nl: "{count} kleinere fouten sinds {day}"
- en: "{day} to {last}"
  de: "{day} bis {last}"
  fr: "du {day} au {last}"
  nl: "{day} tot {last}"
- en: "{day} {month} {year}"
  de: "{day}. {month} {year}"
  fr: "{day} {month} {year}"
  nl: "{day} {month} {year}"
- en: January February March April May June July August September October November December
  de: Januar Februar März April Mai Juni Juli August September Oktober November Dezember
  fr: janvier février mars avril mai juin juillet août septembre octobre novembre décembre
  nl: januari februari maart april mei juni juli augustus september oktober november december
- en: "1,234.5"
  de: "1.234,5"
  fr: "1 234,5"
  nl: "1.234,5"
- en: Your meters' history has faults
  de: Der Verlauf deiner Zähler enthält Fehler
  fr: L'historique de vos compteurs contient des erreurs
  nl: De geschiedenis van je meters bevat fouten
- en: Nothing was fixed. The meter's card still shows these faults, and can fix them.
  de: Es wurde nichts korrigiert. Die Karte des Zählers zeigt diese Fehler weiterhin und kann sie korrigieren.
  fr: Rien n'a été corrigé. La carte du compteur montre toujours ces erreurs et permet de les corriger.
  nl: Er is niets gecorrigeerd. De kaart van de meter toont deze fouten nog en kan ze corrigeren.
- en: Nothing is ticked. Tick the faults to fix, or submit again to leave the history as it is.
  de: Nichts ist angehakt. Hake die zu korrigierenden Fehler an oder sende erneut ab, um den Verlauf unverändert zu lassen.
  fr: Rien n'est coché. Cochez les erreurs à corriger, ou validez de nouveau pour laisser l'historique tel quel.
  nl: Er is niets aangevinkt. Vink de te corrigeren fouten aan, of verzend opnieuw om de geschiedenis ongewijzigd te laten.
- en: These faults are no longer there.
  de: Diese Fehler gibt es nicht mehr.
  fr: Ces erreurs n'existent plus.
  nl: Deze fouten zijn er niet meer.
- en: The statistics have changed meanwhile, so nothing was fixed. This is the list as it is now.
  de: Die Statistiken haben sich inzwischen geändert, daher wurde nichts korrigiert. Dies ist die aktuelle Liste.
  fr: Les statistiques ont changé entre-temps, rien n'a donc été corrigé. Voici la liste actuelle.
  nl: De statistieken zijn intussen veranderd, dus er is niets gecorrigeerd. Dit is de huidige lijst.
- en: The statistics cannot be written now. Check that the recorder is running and that the disk has room.
  de: Die Statistiken lassen sich gerade nicht schreiben. Prüfe, ob der Recorder läuft und genug Speicherplatz frei ist.
  fr: Impossible d'écrire les statistiques pour le moment. Vérifiez que l'enregistreur fonctionne et qu'il reste de la place sur le disque.
  nl: De statistieken kunnen nu niet worden geschreven. Controleer of de recorder draait en of er schijfruimte is.
- en: Which faults should be fixed?
  de: Welche Fehler sollen korrigiert werden?
  fr: Quelles erreurs faut-il corriger ?
  nl: Welke fouten moeten worden gecorrigeerd?
- en: |-
    These hours booked use that nobody had. A fix corrects them and their cost, leaves all other hours as they are, and can be undone.

    A line that is not certain may be true use, your own adjustment, or a meter that was replaced. What you leave unticked stays as it is, and only the meter's card still shows it.
  de: |-
    In diesen Stunden wurde Verbrauch gebucht, den es nicht gab. Die Korrektur berichtigt sie und ihre Kosten, lässt alle anderen Stunden unverändert und kann rückgängig gemacht werden.

    Eine Zeile, die nicht sicher ist, kann echter Verbrauch, deine eigene Anpassung oder ein Zählertausch sein. Was du nicht anhakst, bleibt unverändert und erscheint nur noch auf der Karte des Zählers.
  fr: |-
    Ces heures ont compté une consommation qui n'a pas eu lieu. La correction les rectifie avec leur coût, ne touche à aucune autre heure et peut être annulée.

    Une ligne incertaine peut être une vraie consommation, votre propre ajustement ou un compteur remplacé. Ce que vous ne cochez pas reste tel quel, et seule la carte du compteur le montre encore.
  nl: |-
    In deze uren is verbruik geboekt dat er niet was. De correctie herstelt ze met hun kosten, laat alle andere uren zoals ze zijn en kan ongedaan worden gemaakt.

    Een regel die niet zeker is, kan echt verbruik, je eigen aanpassing of een vervangen meter zijn. Wat je niet aanvinkt, blijft staan en is alleen nog op de kaart van de meter te zien.
- en: Faults to fix
  de: Zu korrigierende Fehler
  fr: Erreurs à corriger
  nl: Te corrigeren fouten
- en: The history is fixed
  de: Der Verlauf ist korrigiert
  fr: L'historique est corrigé
  nl: De geschiedenis is gecorrigeerd
- en: |-
    The Energy dashboard now shows the corrected use.

    For a week, the meter's card shows before and after, with a button to undo. The action **Undo statistics fix** works at any time, with the ID `{fix_id}`.
  de: |-
    Das Energie-Dashboard zeigt jetzt den korrigierten Verbrauch.

    Eine Woche lang zeigt die Karte des Zählers vorher und nachher, mit einer Schaltfläche zum Rückgängigmachen. Die Aktion Undo statistics fix funktioniert jederzeit, mit der ID `{fix_id}`.
  fr: |-
    Le tableau de bord Énergie affiche maintenant la consommation corrigée.

    Pendant une semaine, la carte du compteur montre l'avant et l'après, avec un bouton pour annuler. L'action Undo statistics fix fonctionne à tout moment, avec l'identifiant `{fix_id}`.
  nl: |-
    Het energiedashboard toont nu het gecorrigeerde verbruik.

    Een week lang toont de kaart van de meter voor en na, met een knop om het ongedaan te maken. De actie Undo statistics fix werkt altijd, met de id `{fix_id}`.
