# Model-translated.
- en: A Smart Energy meter cannot find Home Assistant
  de: Ein Smart-Energy-Zähler findet Home Assistant nicht
  fr: Un compteur Smart Energy ne trouve pas Home Assistant
  nl: Een Smart Energy-meter kan Home Assistant niet vinden
- en: |-
    {name} has asked your Zigbee stick for the time, a mirror or a tunnel, and the stick has answered that there is none. A Silicon Labs stick can only be told of them as it starts.

    Add these lines to `configuration.yaml`, and restart Home Assistant. If the file has a `zha:` section already, merge them into it. Your devices stay paired.

    {configuration}

    This notice goes away when the stick has taken them.
  de: |-
    {name} hat deinen Zigbee-Stick nach der Uhrzeit, einem Spiegel oder einem Tunnel gefragt, und der Stick hat geantwortet, dass es nichts davon gibt. Ein Stick von Silicon Labs kann davon nur beim Start erfahren.

    Füge diese Zeilen in `configuration.yaml` ein und starte Home Assistant neu. Hat die Datei schon einen Abschnitt `zha:`, ergänze sie dort. Deine Geräte bleiben gekoppelt.

    {configuration}

    Dieser Hinweis verschwindet, sobald der Stick sie übernommen hat.
  fr: |-
    {name} a demandé à votre clé Zigbee l'heure, un miroir ou un tunnel, et la clé a répondu qu'il n'y en a pas. Une clé Silicon Labs ne peut en être informée qu'à son démarrage.

    Ajoutez ces lignes à `configuration.yaml`, puis redémarrez Home Assistant. Si le fichier a déjà une section `zha:`, intégrez-les à celle-ci. Vos appareils restent appairés.

    {configuration}

    Cet avis disparaît dès que la clé les a prises en compte.
  nl: |-
    {name} heeft je Zigbee-stick om de tijd, een spiegel of een tunnel gevraagd, en de stick heeft geantwoord dat die er niet zijn. Een stick van Silicon Labs kan dat alleen bij het opstarten te horen krijgen.

    Voeg deze regels toe aan `configuration.yaml` en herstart Home Assistant. Heeft het bestand al een sectie `zha:`, voeg ze daar dan in. Je apparaten blijven gekoppeld.

    {configuration}

    Deze melding verdwijnt zodra de stick ze heeft overgenomen.
- en: The Zigbee stick cannot keep a meter's key
  de: Der Zigbee-Stick kann den Schlüssel eines Zählers nicht behalten
  fr: La clé Zigbee ne peut pas conserver la clé de chiffrement d'un compteur
  nl: De Zigbee-stick kan de sleutel van een meter niet bewaren
- en: |-
    {name} goes on using the key of its install code, and your stick forgets that key five minutes after pairing began. The meter's readings stop then.

    Update the stick's firmware if it is older than EmberZNet 7.3. Otherwise its table of keys is full: add these lines to `configuration.yaml`, merged with any `zha:` section there, and restart Home Assistant.

    {configuration}

    Then reset the meter's network settings, and pair it again with **Add meter**. Its history stays.
  de: |-
    {name} verwendet weiter den Schlüssel seines Installationscodes, und dein Stick vergisst diesen Schlüssel fünf Minuten nach Beginn der Kopplung. Dann bleiben die Messwerte aus.

    Aktualisiere die Firmware des Sticks, wenn sie älter als EmberZNet 7.3 ist. Andernfalls ist seine Schlüsseltabelle voll: Füge diese Zeilen in `configuration.yaml` ein, gegebenenfalls in den vorhandenen Abschnitt `zha:`, und starte Home Assistant neu.

    {configuration}

    Setze dann die Netzwerkeinstellungen des Zählers zurück und kopple ihn erneut mit **Zähler hinzufügen**. Sein Verlauf bleibt erhalten.
  fr: |-
    {name} continue d'utiliser la clé de chiffrement de son code d'installation, et votre clé Zigbee l'oublie cinq minutes après le début de l'appairage. Les relevés s'arrêtent alors.

    Mettez à jour le micrologiciel de la clé Zigbee s'il est antérieur à EmberZNet 7.3. Sinon, sa table de clés est pleine : ajoutez ces lignes à `configuration.yaml`, dans la section `zha:` si elle existe, puis redémarrez Home Assistant.

    {configuration}

    Réinitialisez ensuite les réglages réseau du compteur et appairez-le de nouveau avec **Ajouter un compteur**. Son historique est conservé.
  nl: |-
    {name} blijft de sleutel van zijn installatiecode gebruiken, en je stick vergeet die sleutel vijf minuten na het begin van het koppelen. Dan stoppen de meterstanden.

    Werk de firmware van de stick bij als die ouder is dan EmberZNet 7.3. Anders is de sleuteltabel vol: voeg deze regels toe aan `configuration.yaml`, in de sectie `zha:` als die er al is, en herstart Home Assistant.

    {configuration}

    Zet daarna de netwerkinstellingen van de meter terug en koppel hem opnieuw met **Meter toevoegen**. Zijn geschiedenis blijft bewaard.
