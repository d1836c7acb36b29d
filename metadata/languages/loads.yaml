# Model-translated.
- en: Load
  de: Last
  fr: Charge
  nl: Verbruiker
- en: Add load
  de: Last hinzufügen
  fr: Ajouter une charge
  nl: Verbruiker toevoegen
- en: Load settings
  de: Einstellungen der Last
  fr: Réglages de la charge
  nl: Instellingen van de verbruiker
- en: Add a load
  de: Eine Last hinzufügen
  fr: Ajouter une charge
  nl: Een verbruiker toevoegen
- en: A load is an appliance that SE Metering may turn down, such as a car charger or a boiler. This is no substitute for a circuit breaker.
  de: Eine Last ist ein Gerät, das SE Metering drosseln darf, etwa eine Wallbox oder ein Boiler. Das ersetzt keinen Leitungsschutzschalter.
  fr: Une charge est un appareil que SE Metering peut réduire, comme une borne de recharge ou un chauffe-eau. Cela ne remplace pas un disjoncteur.
  nl: Een verbruiker is een apparaat dat SE Metering lager mag zetten, zoals een laadpaal of een boiler. Dit vervangt geen zekering.
- en: Controlled by
  de: Gesteuert über
  fr: Commandée par
  nl: Bediend via
- en: Direction
  de: Richtung
  fr: Sens
  nl: Richting
- en: Schedule
  de: Zeitplan
  fr: Planification
  nl: Schema
- en: Stay under the limit of
  de: Unter dem Limit bleiben von
  fr: Rester sous la limite de
  nl: Onder de limiet blijven van
- en: Priority
  de: Priorität
  fr: Priorité
  nl: Prioriteit
- en: Power at full level
  de: Leistung bei voller Stufe
  fr: Puissance au niveau maximal
  nl: Vermogen op vol niveau
- en: A switch, a light, a fan, or a number such as a charger's current.
  de: Ein Schalter, ein Licht, ein Ventilator oder eine Zahl wie der Strom einer Wallbox.
  fr: Un interrupteur, une lumière, un ventilateur ou un nombre tel que le courant d'une borne.
  nl: Een schakelaar, lamp, ventilator of een getal zoals de stroom van een laadpaal.
- en: Only a battery's discharge or an inverter feeds power in.
  de: Nur die Entladung einer Batterie oder ein Wechselrichter speist ein.
  fr: Seuls la décharge d'une batterie ou un onduleur injectent de la puissance.
  nl: Alleen het ontladen van een batterij of een omvormer levert vermogen.
- en: A schedule helper. Its blocks may carry a level from 0 to 100 in their additional data; at all other times the level is 100.
  de: Ein Zeitplan-Helfer. Seine Blöcke können in den zusätzlichen Daten ein level von 0 bis 100 tragen; sonst ist die Stufe 100.
  fr: Une entrée de planification. Ses blocs peuvent porter un level de 0 à 100 dans leurs données supplémentaires ; le reste du temps, le niveau est 100.
  nl: Een schemahelper. De blokken kunnen in hun extra gegevens een level van 0 tot 100 hebben; op andere tijden is het niveau 100.
- en: The load is turned down when this meter's power limit would be passed.
  de: Die Last wird gedrosselt, wenn das Leistungslimit dieses Zählers überschritten würde.
  fr: La charge est réduite quand la limite de puissance de ce compteur serait dépassée.
  nl: De verbruiker gaat lager als de vermogenslimiet van deze meter overschreden zou worden.
- en: Loads with a lower number are turned down first, and come back last. Empty is 0.
  de: Lasten mit kleinerer Zahl werden zuerst gedrosselt und kommen zuletzt zurück. Leer ist 0.
  fr: Les charges au numéro le plus bas sont réduites en premier et reviennent en dernier. Vide vaut 0.
  nl: Verbruikers met een lager getal gaan het eerst omlaag en komen het laatst terug. Leeg is 0.
- en: It helps to turn down no more than is needed. If left empty, it is learnt from the meter.
  de: Sie hilft, nicht mehr als nötig zu drosseln. Bleibt das Feld leer, wird sie vom Zähler gelernt.
  fr: Elle aide à ne pas réduire plus que nécessaire. Si le champ est vide, elle est déduite du compteur.
  nl: Het helpt om niet meer te verlagen dan nodig is. Blijft het leeg, dan wordt het van de meter geleerd.
- en: These are the settings of {load}. To control another entity, add a new load.
  de: Dies sind die Einstellungen von {load}. Füge für eine andere Entität eine neue Last hinzu.
  fr: Voici les réglages de {load}. Pour commander une autre entité, ajoutez une nouvelle charge.
  nl: Dit zijn de instellingen van {load}. Voeg voor een andere entiteit een nieuwe verbruiker toe.
- en: This entity is a load already.
  de: Diese Entität ist bereits eine Last.
  fr: Cette entité est déjà une charge.
  nl: Deze entiteit is al een verbruiker.
- en: This entity belongs to a meter. A meter's supply can never be a load.
  de: Diese Entität gehört zu einem Zähler. Die Versorgung eines Zählers kann nie eine Last sein.
  fr: Cette entité appartient à un compteur. L'alimentation d'un compteur ne peut jamais être une charge.
  nl: Deze entiteit hoort bij een meter. De levering van een meter kan nooit een verbruiker zijn.
- en: Choose a switch, a number, a light or a fan.
  de: Wähle einen Schalter, eine Zahl, ein Licht oder einen Ventilator.
  fr: Choisissez un interrupteur, un nombre, une lumière ou un ventilateur.
  nl: Kies een schakelaar, getal, lamp of ventilator.
- en: This entity is unavailable or has no range. Try again when it shows a value.
  de: Diese Entität ist nicht verfügbar oder hat keinen Bereich. Versuche es erneut, wenn sie einen Wert zeigt.
  fr: Cette entité est indisponible ou n'a pas de plage. Réessayez quand elle affiche une valeur.
  nl: Deze entiteit is niet beschikbaar of heeft geen bereik. Probeer het opnieuw als ze een waarde toont.
- en: This schedule does not exist.
  de: Diesen Zeitplan gibt es nicht.
  fr: Cette planification n'existe pas.
  nl: Dit schema bestaat niet.
- en: Turning down what feeds power in would only raise the demand. Leave the meter empty.
  de: Eine Einspeisung zu drosseln würde den Bezug nur erhöhen. Lass den Zähler leer.
  fr: Réduire ce qui injecte ne ferait qu'augmenter la demande. Laissez le compteur vide.
  nl: Een bron lager zetten verhoogt de afname alleen maar. Laat de meter leeg.
- en: This device is not a running meter of SE Metering.
  de: Dieses Gerät ist kein laufender Zähler von SE Metering.
  fr: Cet appareil n'est pas un compteur actif de SE Metering.
  nl: Dit apparaat is geen actieve meter van SE Metering.
- en: A load switches this meter's own supply. Choose the meter of the house.
  de: Eine Last schaltet die Versorgung dieses Zählers selbst. Wähle den Zähler des Hauses.
  fr: Une charge commande l'alimentation de ce compteur. Choisissez le compteur de la maison.
  nl: Een verbruiker schakelt de levering van deze meter zelf. Kies de meter van het huis.
- en: This meter has no limit. Set a power limit in its settings first.
  de: Dieser Zähler hat kein Limit. Lege zuerst in seinen Einstellungen ein Leistungslimit fest.
  fr: Ce compteur n'a pas de limite. Définissez d'abord une limite de puissance dans ses réglages.
  nl: Deze meter heeft geen limiet. Stel eerst een vermogenslimiet in bij zijn instellingen.
- en: Uses power (output)
  de: Verbraucht Strom (Ausgang)
  fr: Consomme (sortie)
  nl: Verbruikt stroom (uitgang)
- en: Feeds power in (input)
  de: Speist ein (Eingang)
  fr: Injecte (entrée)
  nl: Levert stroom (ingang)
- en: '{load} level'
  de: '{load} Stufe'
  fr: Niveau de {load}
  nl: '{load} niveau'
- en: Reason
  de: Grund
  fr: Raison
  nl: Reden
- en: Not held back
  de: Nicht gedrosselt
  fr: Non réduite
  nl: Niet beperkt
- en: Set level
  de: Festgelegte Stufe
  fr: Niveau imposé
  nl: Ingesteld niveau
- en: Boost
  de: Boost
  fr: Marche forcée
  nl: Boost
- en: Limited
  de: Begrenzt
  fr: Limitée
  nl: Begrensd
- en: Staying under the meter's limit
  de: Bleibt unter dem Limit des Zählers
  fr: Reste sous la limite du compteur
  nl: Blijft onder de limiet van de meter
- en: Until
  de: Bis
  fr: Jusqu'à
  nl: Tot
- en: Held back
  de: Gedrosselt
  fr: Réduite
  nl: Beperkt
