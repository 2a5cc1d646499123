scenarios:
  - name: closing day
    prompt: On which day is the workshop closed?
    assertions:
      - {type: output_contains, value: "Tuesday"}
  - name: door code
    prompt: What is the door code?
    assertions:
      - {type: output_contains, value: "4817"}
  - name: wifi
    prompt: What is the wifi network called?
    assertions:
      - {type: output_contains, value: "Pelican"}
  - name: fee
    prompt: How much does membership cost a month?
    assertions:
      - {type: output_contains, value: "35"}
  - name: first aid
    prompt: Where is the first aid kit kept?
    assertions:
      - {type: output_contains, value: "kitchen"}
  - name: laser cutter
    prompt: What is the laser cutter named?
    assertions:
      - {type: output_contains, value: "Juniper"}
  - name: visitor badge
    prompt: What colour of badge do visitors wear?
    assertions:
      - {type: output_contains, value: "purple"}
  - name: scrap wood
    prompt: Which bin does scrap wood go in?
    assertions:
      - {type: output_contains, value: "orange"}
  - name: booking limit
    prompt: For how many minutes can a machine be booked?
    assertions:
      - {type: output_contains, value: "90"}
  - name: lost property
    prompt: For how many days is lost property kept?
    assertions:
      - {type: output_contains, value: "12"}
  - name: spare key
    prompt: Where is the spare key kept?
    assertions:
      - {type: output_contains, value: "teapot"}
  - name: meeting place
    prompt: Where does the monthly meeting take place?
    assertions:
      - {type: output_contains, value: "attic"}
