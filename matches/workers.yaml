# The machines that a run plays on, when it is given this file. Put in your own.
name: worker
type: ssh
hosts: [127.0.0.1]
port: 22
user: shogi
identity_file: ~/.ssh/id_ed25519
# For each machine: two for each game at a time.
slots: 4
