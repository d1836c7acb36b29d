# Model-translated.
- en: Pulses per unit
  de: Impulse pro Einheit
  fr: Impulsions par unité
  nl: Pulsen per eenheid
- en: As printed on your meter, such as 1000 imp/kWh. It is sent to the device when that next listens.
  de: Wie auf deinem Zähler angegeben, etwa 1000 Imp/kWh. Der Wert geht an das Gerät, sobald es zuhört.
  fr: Comme indiqué sur votre compteur, par exemple 1000 imp/kWh. La valeur est envoyée à l'appareil dès qu'il écoute.
  nl: Zoals op je meter staat, bijvoorbeeld 1000 imp/kWh. De waarde gaat naar het apparaat zodra dat luistert.
- en: Interface mode
  de: Schnittstellenmodus
  fr: Mode d'interface
  nl: Interfacemodus
- en: The kind of meter that the device reads, and how. It is sent to the device when that next listens.
  de: Welche Art von Zähler das Gerät liest, und wie. Der Wert geht an das Gerät, sobald es zuhört.
  fr: Le type de compteur que lit l'appareil, et comment. La valeur est envoyée à l'appareil dès qu'il écoute.
  nl: Welk soort meter het apparaat leest, en hoe. De waarde gaat naar het apparaat zodra dat luistert.
- en: Pulses of an electricity meter
  de: Impulse eines Stromzählers
  fr: Impulsions d'un compteur électrique
  nl: Pulsen van een elektriciteitsmeter
- en: Pulses of a gas meter
  de: Impulse eines Gaszählers
  fr: Impulsions d'un compteur de gaz
  nl: Pulsen van een gasmeter
- en: Pulses of a water meter
  de: Impulse eines Wasserzählers
  fr: Impulsions d'un compteur d'eau
  nl: Pulsen van een watermeter
- en: Tariff tomorrow
  de: Tarif morgen
  fr: Couleur de demain
  nl: Tarief morgen
- en: Blue
  de: Blau
  fr: Bleu
  nl: Blauw
- en: White
  de: Weiß
  fr: Blanc
  nl: Wit
- en: Red
  de: Rot
  fr: Rouge
  nl: Rood
- en: Phase {phase} energy
  de: Energie Phase {phase}
  fr: Énergie phase {phase}
  nl: Energie fase {phase}
- en: Phase {phase} power
  de: Leistung Phase {phase}
  fr: Puissance phase {phase}
  nl: Vermogen fase {phase}
- en: '{meter} did not take a setting'
  de: '{meter} hat eine Einstellung nicht übernommen'
  fr: '{meter} n''a pas accepté un réglage'
  nl: '{meter} heeft een instelling niet overgenomen'
- en: The device refused the new **Pulses per unit** or **Interface mode**, and goes on as before. Open the meter's settings to see what it has, and try another value.
  de: Das Gerät hat den neuen Wert für **Impulse pro Einheit** oder **Schnittstellenmodus** abgelehnt und arbeitet wie bisher. Öffne die Zählereinstellungen, um seinen Wert zu sehen, und versuche einen anderen.
  fr: L'appareil a refusé la nouvelle valeur de **Impulsions par unité** ou de **Mode d'interface**, et continue comme avant. Ouvrez les réglages du compteur pour voir sa valeur, et essayez-en une autre.
  nl: Het apparaat heeft de nieuwe waarde voor **Pulsen per eenheid** of **Interfacemodus** geweigerd en werkt zoals voorheen. Open de meterinstellingen om zijn waarde te zien, en probeer een andere.
