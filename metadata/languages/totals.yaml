# Model-translated.
- {en: Kind of counter, de: Art des Zählwerks, fr: Type de comptage, nl: Soort teller}
- en: What it means when the total falls. Left empty, that is learned from the readings.
  de: Was es bedeutet, wenn der Zählerstand sinkt. Ohne Angabe wird das aus den Messwerten gelernt.
  fr: Ce que signifie une baisse du total. À défaut, cela est déduit des relevés.
  nl: Wat het betekent als het totaal daalt. Zonder keuze wordt dat uit de standen afgeleid.
- {en: It only ever rises, de: Es steigt immer nur, fr: Il ne fait qu'augmenter, nl: Hij loopt alleen op}
- en: It starts again at each use or each day
  de: Es beginnt bei jeder Nutzung oder jeden Tag von vorn
  fr: Il repart de zéro à chaque usage ou chaque jour
  nl: Hij begint bij elk gebruik of elke dag opnieuw
- en: It runs backwards while exporting
  de: Es läuft beim Einspeisen rückwärts
  fr: Il tourne à l'envers pendant l'injection
  nl: Hij loopt terug tijdens teruglevering
- en: Later readings have settled this, so there is nothing left to answer.
  de: Spätere Messwerte haben das geklärt, es ist also nichts mehr zu beantworten.
  fr: Des relevés ultérieurs ont tranché, il n'y a donc plus rien à répondre.
  nl: Latere standen hebben dit opgehelderd, dus er valt niets meer te beantwoorden.
- en: Your answer is saved. This meter has jumped more than once, so open the repair again for the next jump.
  de: Deine Antwort ist gespeichert. Dieser Zähler ist mehrmals gesprungen, öffne die Reparatur also für den nächsten Sprung noch einmal.
  fr: Votre réponse est enregistrée. Ce compteur a fait plusieurs sauts, rouvrez donc la correction pour le suivant.
  nl: Je antwoord is opgeslagen. Deze meter is vaker versprongen, dus open de reparatie opnieuw voor de volgende sprong.
- {en: "Was this really used?", de: "Wurde das wirklich verbraucht?", fr: "Cela a-t-il vraiment été consommé ?", nl: "Is dit echt verbruikt?"}
- en: |-
    Between {since} and {until}, the counter of {meter} rose by **{amount}** in one step. Either it stood still while that much was used and then caught up, or it leapt by itself. Its readings cannot tell which.

    For now, **{booked}** of it is in your statistics. After your answer they are corrected for that time, and the sensor shows the number on the meter.
  de: |-
    Zwischen {since} und {until} ist der Zählerstand von {meter} in einem Schritt um **{amount}** gestiegen. Entweder stand er still, während so viel verbraucht wurde, und hat dann aufgeholt, oder er ist von selbst gesprungen. Die Messwerte verraten es nicht.

    Vorerst stehen davon **{booked}** in deiner Statistik. Nach deiner Antwort wird sie für diese Zeit korrigiert, und der Sensor zeigt die Zahl auf dem Zähler.
  fr: |-
    Entre {since} et {until}, l'index de {meter} a augmenté de **{amount}** d'un seul coup. Soit il est resté figé pendant cette consommation puis a rattrapé son retard, soit il a sauté de lui-même. Ses relevés ne permettent pas de trancher.

    Pour l'instant, vos statistiques en comptent **{booked}**. Après votre réponse, elles sont corrigées pour cette période et le capteur affiche le nombre du compteur.
  nl: |-
    Tussen {since} en {until} is de teller van {meter} in één stap met **{amount}** gestegen. Of hij stond stil terwijl er zoveel werd verbruikt en heeft dat ingehaald, of hij is vanzelf versprongen. Aan de standen is dat niet te zien.

    Voorlopig staat daarvan **{booked}** in je statistieken. Na je antwoord worden ze voor die tijd gecorrigeerd en toont de sensor het getal op de meter.
- en: "It leapt: book none of it"
  de: "Er ist gesprungen: nichts davon buchen"
  fr: "Il a sauté : ne rien compter"
  nl: "Hij is versprongen: niets boeken"
- en: "It was used: book {amount}"
  de: "Es wurde verbraucht: {amount} buchen"
  fr: "C'était une consommation : compter {amount}"
  nl: "Het is verbruikt: {amount} boeken"
- en: "The counter of {meter} has fallen back"
  de: "Der Zählerstand von {meter} ist zurückgefallen"
  fr: "L'index de {meter} a reculé"
  nl: "De teller van {meter} is teruggevallen"
- en: "Did the meter lose its power?"
  de: "War der Zähler ohne Strom?"
  fr: "Le compteur a-t-il été privé de courant ?"
  nl: "Heeft de meter zonder stroom gezeten?"
- en: |-
    The counter of {meter} has fallen back by **{amount}** after {until}, and counts on from there. A meter that loses its power can forget its last use. Otherwise, some of its readings were false.

    For now your statistics follow the meter. If it has forgotten that use, it is added between {since} and {until}.
  de: |-
    Der Zählerstand von {meter} ist nach {until} um **{amount}** zurückgefallen und zählt von dort weiter. Ein Zähler ohne Strom kann seinen letzten Verbrauch vergessen. Andernfalls waren einige Messwerte falsch.

    Vorerst folgt deine Statistik dem Zähler. Hat er diesen Verbrauch vergessen, wird er zwischen {since} und {until} nachgetragen.
  fr: |-
    L'index de {meter} a reculé de **{amount}** après {until} et continue à partir de là. Un compteur privé de courant peut oublier sa dernière consommation. Sinon, certains relevés étaient faux.

    Pour l'instant, vos statistiques suivent le compteur. S'il a oublié cette consommation, elle est ajoutée entre {since} et {until}.
  nl: |-
    De teller van {meter} is na {until} met **{amount}** teruggevallen en telt vanaf daar verder. Een meter zonder stroom kan zijn laatste verbruik vergeten. Anders waren enkele standen onjuist.

    Voorlopig volgen je statistieken de meter. Is hij dat verbruik vergeten, dan wordt het tussen {since} en {until} toegevoegd.
- en: "No: follow the meter"
  de: "Nein: dem Zähler folgen"
  fr: "Non : suivre le compteur"
  nl: "Nee: de meter volgen"
- en: "Yes, there was a power cut: add {amount}"
  de: "Ja, der Strom war weg: {amount} nachtragen"
  fr: "Oui, il y a eu une coupure : ajouter {amount}"
  nl: "Ja, de stroom viel uit: {amount} toevoegen"
- en: The counter of {meter} keeps falling
  de: Der Zählerstand von {meter} sinkt immer wieder
  fr: L'index de {meter} baisse sans cesse
  nl: De teller van {meter} daalt steeds weer
- {en: "How does this counter work?", de: "Wie arbeitet dieses Zählwerk?", fr: "Comment ce compteur fonctionne-t-il ?", nl: "Hoe werkt deze teller?"}
- en: |-
    The total of {meter} has fallen again and again. Some counters do that by design: a water valve may count each run from zero, and a clamp meter may subtract what your solar panels export.

    Until you say so, each fall is taken for a fault, and some use may go unbooked. You can change your answer in the meter's settings.
  de: |-
    Der Zählerstand von {meter} ist immer wieder gesunken. Manche Zählwerke tun das mit Absicht: Ein Wasserventil zählt vielleicht jeden Lauf von null an, und eine Messzange zieht vielleicht ab, was deine Solaranlage einspeist.

    Bis du das bestätigst, gilt jedes Sinken als Fehler, und ein Teil des Verbrauchs bleibt womöglich ungebucht. Du kannst deine Antwort in den Zählereinstellungen ändern.
  fr: |-
    Le total de {meter} a baissé à plusieurs reprises. Certains compteurs sont conçus ainsi : une vanne peut compter chaque arrosage à partir de zéro, et une pince peut soustraire ce que vos panneaux solaires injectent.

    Tant que vous ne l'indiquez pas, chaque baisse est tenue pour une anomalie et une partie de la consommation peut ne pas être comptée. Vous pouvez changer de réponse dans les réglages du compteur.
  nl: |-
    Het totaal van {meter} is keer op keer gedaald. Sommige tellers doen dat met opzet: een waterklep kan elke beurt vanaf nul tellen, en een stroomklem kan aftrekken wat je zonnepanelen terugleveren.

    Tot je dat aangeeft, geldt elke daling als een fout en blijft een deel van het verbruik misschien ongeboekt. Je kunt je antwoord wijzigen in de meterinstellingen.
- en: That power comes from another integration, so it can only be corrected there. The total stays as it is, and you will not be asked again.
  de: Diese Leistung stammt von einer anderen Integration und lässt sich nur dort korrigieren. Der Zählerstand bleibt, wie er ist, und du wirst nicht wieder gefragt.
  fr: Cette puissance provient d'une autre intégration et ne peut être corrigée que là. Le total reste tel quel et la question ne sera plus posée.
  nl: Dat vermogen komt van een andere integratie en kan alleen daar worden gecorrigeerd. Het totaal blijft zoals het is en je krijgt de vraag niet opnieuw.
- en: "The power: {demand} should be {corrected_demand}"
  de: "Die Leistung: {demand} müsste {corrected_demand} sein"
  fr: "La puissance : {demand} devrait être {corrected_demand}"
  nl: "Het vermogen: {demand} moet {corrected_demand} zijn"
- en: The total of {meter} stands still
  de: Der Zählerstand von {meter} steht still
  fr: Le total de {meter} n'avance plus
  nl: Het totaal van {meter} staat stil
- {en: Check the meter, de: Zähler prüfen, fr: Vérifier le compteur, nl: Controleer de meter}
- en: |-
    The total of {meter} has stayed at **{total}** for hours, although its power says that something is being used. The meter has probably stopped measuring, and that use is missing from your statistics.

    Switching the meter off and on again often revives it. This goes away when the total moves.
  de: |-
    Der Zählerstand von {meter} steht seit Stunden bei **{total}**, obwohl seine Leistung einen Verbrauch anzeigt. Der Zähler misst wahrscheinlich nicht mehr, und dieser Verbrauch fehlt in deiner Statistik.

    Oft hilft es, den Zähler aus- und wieder einzuschalten. Diese Meldung verschwindet, sobald sich der Zählerstand bewegt.
  fr: |-
    Le total de {meter} reste à **{total}** depuis des heures, alors que sa puissance indique une consommation. Le compteur a sans doute cessé de mesurer, et cette consommation manque dans vos statistiques.

    L'éteindre puis le rallumer suffit souvent. Ce message disparaît dès que le total avance.
  nl: |-
    Het totaal van {meter} staat al uren op **{total}**, terwijl het vermogen verbruik aangeeft. De meter meet waarschijnlijk niet meer, en dat verbruik ontbreekt in je statistieken.

    De meter uit- en weer inschakelen helpt vaak. Deze melding verdwijnt zodra het totaal verandert.
