# Model-translated.
- en: Protect these meters
  de: Diese Zähler schützen
  fr: Protéger ces compteurs
  nl: Deze meters beschermen
- en: Protect new meters by themselves
  de: Neue Zähler von selbst schützen
  fr: Protéger automatiquement les nouveaux compteurs
  nl: Nieuwe meters vanzelf beschermen
- en: This meter shows no total now. Try again when it has reported one.
  de: Dieser Zähler zeigt gerade keinen Zählerstand. Versuche es erneut, wenn er einen gemeldet hat.
  fr: Ce compteur n'affiche aucun total. Réessayez quand il en aura envoyé un.
  nl: Deze meter toont nu geen totaal. Probeer het opnieuw als hij er een heeft gemeld.
- en: This meter has no total yet. Try again when it has reported one.
  de: Dieser Zähler hat noch keinen Zählerstand. Versuche es erneut, wenn er einen gemeldet hat.
  fr: Ce compteur n'a pas encore de total. Réessayez quand il en aura envoyé un.
  nl: Deze meter heeft nog geen totaal. Probeer het opnieuw als hij er een heeft gemeld.
- en: Home Assistant has no statistics of a total under that name. Choose the old meter's energy, gas or water sensor.
  de: Home Assistant hat unter diesem Namen keine Statistik eines Zählerstands. Wähle den Energie-, Gas- oder Wassersensor des alten Zählers.
  fr: Home Assistant n'a pas de statistiques d'un total sous ce nom. Choisissez le capteur d'énergie, de gaz ou d'eau de l'ancien compteur.
  nl: Home Assistant heeft onder die naam geen statistieken van een totaal. Kies de energie-, gas- of watersensor van de oude meter.
- en: The old statistics are in a unit that does not fit this meter. Set this meter's unit first.
  de: Die alte Statistik hat eine Einheit, die nicht zu diesem Zähler passt. Stelle zuerst die Einheit dieses Zählers ein.
  fr: Les anciennes statistiques ont une unité qui ne convient pas à ce compteur. Réglez d'abord l'unité de ce compteur.
  nl: De oude statistieken hebben een eenheid die niet bij deze meter past. Stel eerst de eenheid van deze meter in.
- en: The old sensor is defined in YAML and still running. Remove it there first.
  de: Der alte Sensor ist in YAML definiert und läuft noch. Entferne ihn zuerst dort.
  fr: L'ancien capteur est défini en YAML et fonctionne encore. Supprimez-le d'abord à cet endroit.
  nl: De oude sensor staat in YAML en draait nog. Verwijder hem daar eerst.
- en: This meter replaces
  de: Dieser Zähler ersetzt
  fr: Ce compteur remplace
  nl: Deze meter vervangt
- en: Choose the total of the old device or integration. This meter gets its entity ID and carries its statistics on. The old sensor is disabled.
  de: Wähle den Zählerstand des alten Geräts oder der alten Integration. Dieser Zähler erhält dessen Entitäts-ID und führt die Statistik fort. Der alte Sensor wird deaktiviert.
  fr: Choisissez le total de l'ancien appareil ou de l'ancienne intégration. Ce compteur reçoit son identifiant d'entité et poursuit ses statistiques. L'ancien capteur est désactivé.
  nl: Kies het totaal van het oude apparaat of de oude integratie. Deze meter krijgt de entiteit-ID en zet de statistieken voort. De oude sensor wordt uitgeschakeld.
- en: Start new statistics?
  de: Neue Statistik beginnen?
  fr: Commencer de nouvelles statistiques ?
  nl: Nieuwe statistieken beginnen?
- en: '{meter} now counts in {unit}, and its statistics so far cannot be converted to that. No new ones are recorded until the old ones are set aside.


    Submit to start new ones. The old ones stay, under the sensor''s ID with today''s date, where any statistics graph can show them.'
  de: '{meter} zählt jetzt in {unit}, und die bisherige Statistik lässt sich nicht dahin umrechnen. Es wird keine neue aufgezeichnet, bis die alte beiseitegelegt ist.


    Sende ab, um eine neue zu beginnen. Die alte bleibt unter der ID des Sensors mit dem heutigen Datum erhalten, und jedes Statistikdiagramm kann sie zeigen.'
  fr: '{meter} compte désormais en {unit}, et ses statistiques ne peuvent pas y être converties. Aucune nouvelle n''est enregistrée tant que les anciennes ne sont pas mises de côté.


    Validez pour en commencer de nouvelles. Les anciennes restent sous l''identifiant du capteur avec la date du jour, et tout graphique de statistiques peut les afficher.'
  nl: '{meter} telt nu in {unit} en de statistieken tot nu toe kunnen daar niet naar worden omgerekend. Er worden geen nieuwe vastgelegd tot de oude opzij zijn gezet.


    Verzend om nieuwe te beginnen. De oude blijven bestaan onder de ID van de sensor met de datum van vandaag, en elke statistiekgrafiek kan ze tonen.'
- en: That sensor belongs to this very device. Choose the total of the old one.
  de: Dieser Sensor gehört zu genau diesem Gerät. Wähle den Zählerstand des alten.
  fr: Ce capteur appartient à cet appareil même. Choisissez le total de l'ancien.
  nl: Die sensor hoort bij dit apparaat zelf. Kies het totaal van het oude.
- en: The old meter is still counting, and would no longer be recorded. If it is out of use, disable its sensor first.
  de: Der alte Zähler zählt noch und würde nicht mehr aufgezeichnet. Ist er außer Betrieb, deaktiviere zuerst seinen Sensor.
  fr: L'ancien compteur compte encore et ne serait plus enregistré. S'il est hors service, désactivez d'abord son capteur.
  nl: De oude meter telt nog en zou niet meer worden vastgelegd. Is hij buiten gebruik, schakel dan eerst zijn sensor uit.
- en: '{statistic_id} is still counting, and would no longer be recorded. If its meter is out of use, disable that sensor first.'
  de: '{statistic_id} zählt noch und würde nicht mehr aufgezeichnet. Ist der Zähler außer Betrieb, deaktiviere zuerst diesen Sensor.'
  fr: "{statistic_id} compte encore et ne serait plus enregistré. Si son compteur est hors service, désactivez d'abord ce capteur."
  nl: '{statistic_id} telt nog en zou niet meer worden vastgelegd. Is de meter buiten gebruik, schakel dan eerst die sensor uit.'
- en: The statistics cannot be moved now, and nothing is lost. It is tried again every five minutes, and the log has the cause.
  de: Die Statistiken lassen sich gerade nicht verschieben, und nichts geht verloren. Es wird alle fünf Minuten erneut versucht, die Ursache steht im Protokoll.
  fr: Les statistiques ne peuvent pas être déplacées pour l'instant, et rien n'est perdu. Un nouvel essai a lieu toutes les cinq minutes, et le journal en donne la cause.
  nl: De statistieken kunnen nu niet worden verplaatst en er gaat niets verloren. Het wordt elke vijf minuten opnieuw geprobeerd en de oorzaak staat in het logboek.
- en: The statistics of that replacement have been changed or deleted since, so nothing was undone. If a later fix changed them, undo that one first.
  de: Die Statistiken dieser Ersetzung wurden seither geändert oder gelöscht, daher wurde nichts rückgängig gemacht. Hat eine spätere Korrektur sie geändert, mache zuerst diese rückgängig.
  fr: Les statistiques de ce remplacement ont été modifiées ou supprimées depuis, rien n'a donc été annulé. Si une correction ultérieure les a modifiées, annulez-la d'abord.
  nl: De statistieken van die vervanging zijn sindsdien gewijzigd of verwijderd, dus er is niets ongedaan gemaakt. Heeft een latere correctie ze gewijzigd, maak die dan eerst ongedaan.
- en: The new meter no longer has the entity ID that it got, so nothing was undone. If a later takeover or replacement moved it, undo that one first.
  de: Der neue Zähler hat die erhaltene Entitäts-ID nicht mehr, daher wurde nichts rückgängig gemacht. Hat eine spätere Übernahme oder Ersetzung sie geändert, mache zuerst diese rückgängig.
  fr: Le nouveau compteur n'a plus l'identifiant d'entité qu'il avait reçu, rien n'a donc été annulé. Si une reprise ou un remplacement ultérieur l'a changé, annulez d'abord cette opération.
  nl: De nieuwe meter heeft de gekregen entiteit-ID niet meer, dus er is niets ongedaan gemaakt. Heeft een latere overname of vervanging die gewijzigd, maak die dan eerst ongedaan.
- en: Carry this history on?
  de: Diesen Verlauf fortführen?
  fr: Poursuivre cet historique ?
  nl: Deze geschiedenis voortzetten?
- en: |-
    **{meter}** replaces **{old}**.

    - The old history stays: **{history}**, until {until}.
    - What the new meter has counted is added, with its cost: **{added}**.
    - The new total goes on as `{entity_id}`. The old sensor, if there is one, is disabled.

    Submit to save. You can undo this.
  de: |-
    **{meter}** ersetzt **{old}**.

    - Der alte Verlauf bleibt: **{history}**, bis {until}.
    - Was der neue Zähler gezählt hat, kommt mit seinen Kosten hinzu: **{added}**.
    - Der neue Zählerstand läuft als `{entity_id}` weiter. Der alte Sensor wird deaktiviert, falls es ihn gibt.

    Sende ab, um zu speichern. Du kannst das rückgängig machen.
  fr: |-
    **{meter}** remplace **{old}**.

    - L'ancien historique est conservé : **{history}**, jusqu'au {until}.
    - Ce que le nouveau compteur a compté s'y ajoute, avec son coût : **{added}**.
    - Le nouveau total continue sous `{entity_id}`. L'ancien capteur, s'il existe, est désactivé.

    Validez pour enregistrer. Vous pourrez annuler.
  nl: |-
    **{meter}** vervangt **{old}**.

    - De oude geschiedenis blijft: **{history}**, tot {until}.
    - Wat de nieuwe meter heeft geteld, komt erbij, met de kosten: **{added}**.
    - Het nieuwe totaal gaat verder als `{entity_id}`. De oude sensor wordt uitgeschakeld, als die er is.

    Verzend om op te slaan. Je kunt dit ongedaan maken.
- en: The history carries on. To undo that, run the action **Undo statistics fix** with `{fix_id}`.
  de: Der Verlauf wird fortgeführt. Um das rückgängig zu machen, führe die Aktion **Korrektur der Statistik rückgängig machen** mit `{fix_id}` aus.
  fr: L'historique se poursuit. Pour annuler, lancez l'action **Annuler une correction des statistiques** avec `{fix_id}`.
  nl: De geschiedenis wordt voortgezet. Voer de actie **Correctie van statistieken ongedaan maken** uit met `{fix_id}` om dat terug te draaien.
- en: '`{old}` keeps its history, but could not be given back without the recorder. `{new}` counts from now on: choose it in the Energy dashboard, or add SE Metering again.'
  de: '`{old}` behält seinen Verlauf, konnte aber ohne den Recorder nicht zurückgegeben werden. Ab jetzt zählt `{new}`: Wähle diesen Sensor im Energie-Dashboard, oder füge SE Metering wieder hinzu.'
  fr: '`{old}` garde son historique, mais n''a pas pu être rendu sans l''enregistreur. `{new}` compte désormais : choisissez-le dans le tableau de bord Énergie, ou ajoutez de nouveau SE Metering.'
  nl: '`{old}` houdt zijn geschiedenis, maar kon zonder de recorder niet worden teruggegeven. Vanaf nu telt `{new}`: kies die in het energiedashboard, of voeg SE Metering opnieuw toe.'
